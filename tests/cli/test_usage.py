"""What all commands have in common."""

import re
import subprocess

import pytest


def test_every_command_has_help_with_an_example(mirls):
    commands = re.findall(r"^  ([a-z]+) {2,}", mirls("--help").stdout, flags=re.M)
    assert "verify" in commands
    for command in commands:
        assert f"Example:\n  mirls {command}" in mirls(command, "--help").stdout


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ([], "Usage"),
        (["prove"], "unknown command 'prove'"),
        (["verify", "--sead", "1"], "unknown option '--sead'"),
        (["verify", "--seed"], "--seed needs a value"),
        (["verify", "--seed", "-1"], "2^64"),
        (["verify", "--seed", str(2**64)], "2^64"),
        (["verify", "--trials=1.5"], "whole number"),
        (["verify", "--profile", "slow"], "quick|standard|deep"),
        (["verify", "--weights", "power:nan"], "unknown weights"),
        (["verify", "--json=yes"], "no value"),
        (["verify", "extra"], "unexpected argument 'extra'"),
        (["replay"], "replay needs"),
    ],
)
def test_bad_usage_names_its_cause(mirls, arguments, cause):
    done = mirls(*arguments, status=2)
    assert cause in done.stderr and done.stdout == ""


def test_a_full_standard_output_is_an_error(mirls):
    with open("/dev/full", "w") as full:
        assert subprocess.run([mirls.path, "list"], stdout=full).returncode == 2
