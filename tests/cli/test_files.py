"""Files as NumPy, SciPy, HDF5 and people write them, through `mirls solve`."""

import io
import os
import resource
import struct
import subprocess
import zipfile
import zlib

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse

MATRIX = np.array([[7.0, 2, 30], [4, 100, 6]])
RANK_ONE = np.outer([1.0, 2, 3, 4, 5], [1.0, 2, 3, 4, 5])


def solved(mirls, name, *flags):
    mirls("solve", name, "--output", "out.npy", *flags)
    return np.load(mirls.folder / "out.npy")


def assert_reads(mirls, name, expected, *flags):
    """Where an entry is observed, the minimizer has it."""
    result, seen = solved(mirls, name, *flags), ~np.isnan(expected)
    assert result.shape == expected.shape
    np.testing.assert_allclose(result[seen], expected[seen], rtol=0, atol=1e-9)


def assert_refused(mirls, name, *causes):
    """Under a cap of 1 GB, except with AddressSanitizer, which reserves far more than it uses."""

    def cap():
        if "MIRLS_SANITIZE:BOOL=ON" not in (mirls.build / "CMakeCache.txt").read_text():
            resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    alone = dict(os.environ, OPENBLAS_NUM_THREADS="1")
    done = mirls("solve", name, status=2, preexec_fn=cap, env=alone, timeout=60)
    assert done.stdout == "" and done.stderr.count("\n") == 1, done.stderr
    for cause in (name, *causes):
        assert cause in done.stderr


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def npy_header(text):
    return b"\x93NUMPY\x01\x00" + struct.pack("<H", len(text)) + text.encode()


def npy_declaring(shape):
    return npy_header(f"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}")


def mat(version="5", compressed=False, **arrays):
    stream = io.BytesIO()
    scipy.io.savemat(stream, arrays, format=version, do_compression=compressed)
    return stream.getvalue()


def element(kind, body):
    return struct.pack("<II", kind, len(body)) + body + bytes(-len(body) % 8)


def mat5_matrix(matlab_class, shape, body):
    flags = element(6, struct.pack("<II", matlab_class, 0))
    return element(14, flags + element(5, struct.pack("<2i", *shape)) + element(1, b"X") + body)


def mat5_compressed(matrix):
    packed = zlib.compress(matrix)
    return mat() + struct.pack("<II", 15, len(packed)) + packed


def save_mat73(path, fill):
    with h5py.File(path, "w", userblock_size=512) as file:
        fill(file)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def variable(file, name, matlab_class, **dataset):
    """matio knows a class only when its name ends in a NUL, which h5py does not add by itself."""
    created = file.create_dataset(name, **dataset)
    created.attrs["MATLAB_class"] = np.array(matlab_class, f"S{len(matlab_class)}")
    return created


@pytest.mark.parametrize("scale", [1, 1e150, 1e-150])
def test_a_rank_one_table_gets_its_cell_back(mirls, scale):
    cells = [[repr(float(value)) for value in row] for row in scale * RANK_ONE]
    cells[1][2] = ""
    (mirls.folder / "t.csv").write_text("\n".join(map(",".join, cells)))
    assert mirls("solve", "t.csv", "--output", "out.csv").stderr == ""
    result = np.loadtxt(mirls.folder / "out.csv", delimiter=",")
    np.testing.assert_allclose(result / scale, RANK_ONE, rtol=1e-6)


def test_a_spreadsheet_keeps_its_names_and_dialect(mirls):
    text = "Umsatz;;\r\n;;\r\nOrt;=1+1;Süd\r\nA;1,5;3\r\nB;3;6\r\nC;;\r\n"
    (mirls.folder / "t.csv").write_text(text, encoding="utf-16", newline="")
    assert "row 3 ('C') has no observation" in mirls("solve", "t.csv", "--output", "o.csv").stderr
    lines = (mirls.folder / "o.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines[0] == "Ort;\"'=1+1\";Süd" and [line[0] for line in lines[1:]] == list("ABC")
    assert float(lines[1].split(";")[1].replace(",", ".")) == pytest.approx(1.5)


def test_flags_settle_what_is_ambiguous(mirls):
    (mirls.folder / "t.csv").write_text(",0,1,2\n0,7,2,30\n1,4,100,6\n")
    assert_refused(mirls, "t.csv", "--header yes --row-labels yes")
    assert_reads(mirls, "t.csv", MATRIX, "--header", "yes", "--row-labels", "yes")
    (mirls.folder / "u.csv").write_bytes(b"1|2\n\xe9|1.000|x|\nb|2|3|\n")
    flags = "--skip 1 --delimiter pipe --decimal comma --missing x --encoding latin1 --trim"
    assert_reads(mirls, "u.csv", np.array([[1000, np.nan], [2, 3]]), *flags.split())
    assert "limit" in mirls("solve", "u.csv", *flags.split(), "--max-entries", 3, status=2).stderr


def test_standard_streams_serve_as_files(mirls):
    with open(mirls.folder / "log", "w") as log:
        command = [mirls.path, "solve", "/dev/stdin", "--output", "/dev/stdout"]
        subprocess.run(command, input=b"a,b\n0,0\n", stdout=log, check=True)
    printed = (mirls.folder / "log").read_text()
    assert "a,b\n0,0\n" in printed and "solved" in printed


@pytest.mark.parametrize(
    "turn, dtype", list(enumerate("<f8 >f8 <f4 >f2 g i1 >i2 <i4 >i8 u1 <u2 >u4 <u8 ?".split()))
)
def test_npy_types_orders_and_versions(mirls, turn, dtype):
    signs = [1, -1, 1] if np.dtype(dtype).kind in "fi" else 1
    array = (MATRIX * signs).astype(dtype, order="CF"[turn % 2])
    with open(mirls.folder / "m.npy", "wb") as file:
        np.lib.format.write_array(file, array, version=(1 + turn % 3, 0))
    assert_reads(mirls, "m.npy", array.astype(float))


def mat73_writer(matlab_class):
    def fill(file, arrays):
        for name, array in arrays.items():
            variable(file, name, matlab_class, data=np.atleast_2d(array.T), compression="gzip")

    return lambda path, **arrays: save_mat73(path, lambda file: fill(file, arrays))


WRITERS = {
    "p.npz": np.savez,
    "packed.npz": np.savez_compressed,
    "p.mat": lambda path, **arrays: path.write_bytes(mat(**arrays)),
    "packed.mat": lambda path, **arrays: path.write_bytes(mat(compressed=True, **arrays)),
    "matlab.mat": mat73_writer("double\0"),
    "h5py.mat": mat73_writer("double"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_archives_of_named_arrays(mirls, name):
    random = np.random.default_rng(1)
    left, right = random.normal(size=(6, 2)), random.normal(size=(6, 3))
    sensing = np.einsum("li,lj->lij", left, right)
    y = np.einsum("lij,ij->l", sensing, MATRIX)
    for arrays in [
        dict(left=left, right=np.asfortranarray(right), y=y, seed=np.ones(1)),
        dict(sensing=sensing, y=y, truth=MATRIX),
        dict(M=MATRIX),
    ]:
        WRITERS[name](mirls.folder / name, **arrays)
        np.testing.assert_allclose(solved(mirls, name), MATRIX, rtol=1e-6)


@pytest.mark.parametrize("name", ["p.npz", "p.mat"])
def test_a_flag_chooses_among_several_matrices(mirls, name):
    WRITERS[name](mirls.folder / name, A=MATRIX, B=-MATRIX)
    assert_refused(mirls, name, "found A, B", "--variable")
    assert_reads(mirls, name, -MATRIX, "--variable", "B")
    assert "no array 'C'" in mirls("solve", name, "--variable", "C", status=2).stderr


@pytest.mark.parametrize("version", ["4", "5"])
def test_matlab_classes(mirls, version):
    for dtype in ["f4", "i2", "u1"] if version == "4" else ["f4", "i1", "u4", "i8", "?"]:
        (mirls.folder / "m.mat").write_bytes(mat(version, M=MATRIX.astype(dtype)))
        assert_reads(mirls, "m.mat", MATRIX.astype(dtype).astype(float))
    sparse = scipy.sparse.csc_matrix(np.where(RANK_ONE == 4, 0, RANK_ONE)[:, :4])
    (mirls.folder / "m.mat").write_bytes(mat(version, M=sparse))
    assert "taken for missing" in mirls("solve", "m.mat").stderr
    np.testing.assert_allclose(solved(mirls, "m.mat"), RANK_ONE[:, :4], rtol=1e-5)


@pytest.mark.parametrize(
    "name, read",
    [
        ("o.mtx", scipy.io.mmread),
        ("o.npz", lambda path: np.load(path)["X"]),
        ("o.mat", lambda path: scipy.io.loadmat(path)["X"]),
        ("o.tsv", np.loadtxt),
    ],
)
def test_others_read_our_outputs(mirls, name, read):
    scipy.io.mmwrite(mirls.folder / "m.mtx", scipy.sparse.coo_matrix(MATRIX / 3))
    mirls("solve", "m.mtx", "--output", name)
    np.testing.assert_array_equal(read(mirls.folder / name), solved(mirls, "m.mtx"))


def test_a_full_disk_leaves_earlier_outputs_whole(mirls, tmp_path_factory):
    """A limit on the size of a file stands for the disk. The truth fits, and `left` does not."""

    def contents():
        return {path: path.read_bytes() for path in mirls.folder.rglob("*") if path.is_file()}

    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    generate = "generate --rows 6 --cols 6 --rank 1 --oversampling 2 --output p --model".split()
    mirls(*generate, "dense")
    (mirls.folder / "x.npy").write_text("old")
    before = contents()
    solve = "solve p --method irls --rank 1 --iterates x.npy".split()
    # The limit would also cut short the counters of a coverage build.
    apart = dict(os.environ, GCOV_PREFIX=str(tmp_path_factory.mktemp("counters")))
    for command in [[*generate, "rank-one"], solve]:
        assert "File too large" in mirls(*command, status=2, preexec_fn=cap, env=apart).stderr
        assert contents() == before


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in members.items():
            archive.writestr(name + ".npy", data)
    return stream.getvalue()


def nested_cells(depth):
    matrix = mat5_matrix(6, (1, 1), element(9, bytes(8)))
    for _ in range(depth):
        matrix = mat5_matrix(1, (1, 1), matrix)
    return matrix


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at:][1:]


BAD = {
    "text.npy": (b"1,2\n3,4\n5,6\n", "not a NumPy"),
    "npy.csv": (npy(MATRIX), "name it .npy"),
    "version.npy": (b"\x93NUMPY\x04\x00", "version 4"),
    "cut-header.npy": (npy(MATRIX)[:50], "truncated"),
    "cut.npy": (npy(MATRIX)[:-1], "truncated"),
    "two.npy": (2 * npy(MATRIX), "several arrays"),
    "keys.npy": (npy_header("{'descr': '<f8', 'shape': (1,)}") + bytes(8), "malformed"),
    "negative.npy": (npy_declaring("(-1, 2)"), "malformed"),
    "complex.npy": (npy(MATRIX * 1j), "complex"),
    "pickle.npy": (npy(np.array([None])), "pickled"),
    "strings.npy": (npy(np.array(["a"])), "not an integer or floating-point"),
    "records.npy": (npy(np.zeros(1, "f8,f8")), "structured"),
    "inf.npy": (npy(np.where(MATRIX == 4, np.inf, MATRIX)), "row 2, column 1 is infinite"),
    "cube.npy": (npy(np.ones((2, 2, 2))), "2 x 2 x 2"),
    "rank.npy": (npy(np.ones((1, 1, 1, 1))), "4 dimensions"),
    "huge.npy": (npy_declaring("(100000, 100000)"), "limit"),
    "wraps.npy": (npy_declaring("(4294967296, 4294967296)"), "limit"),
    "hollow.npy": (npy_declaring("(10000, 10000)"), "truncated"),
    "long-header.npy": (b"\x93NUMPY\x02\x00\xff\xff\xff\xff", "limit"),
    "hollow.mtx": (b"%%MatrixMarket matrix array real general\n10000 10000\n1\n", "truncated"),
    "cut.npz": (zipped(X=npy(MATRIX))[:-30], "truncated"),
    "checksum.npz": (flipped(zipped(X=npy(MATRIX)), 170), "checksum"),
    "bomb.npz": (zipped(X=npy_declaring("(50000, 50000)") + bytes(999)), "limit"),
    "nan.npz": (zipped(sensing=npy(np.full((1, 1, 2), [1, np.nan])), y=npy([1])), "(1, 1, 2)"),
    "wide.npz": (zipped(y=npy([1]), left=npy([[1] * 20000]), right=npy([[1] * 9000])), "limit"),
    "csr.npz": (zipped(data=b"", indices=b"", indptr=b""), "mmwrite"),
    "octave.mat": (b"# Created by Octave\n# name: X\n", "not a MATLAB file"),
    "complex.mat": (mat(M=MATRIX * 1j), "complex"),
    "struct.mat": (mat(p={"left": MATRIX}), "-struct"),
    "text.mat": (mat(s="text"), "is text"),
    "cut4.mat": (mat("4", M=MATRIX)[:-1], "truncated"),
    "cut.mat": (mat(M=MATRIX)[:-8], "truncated"),
    "checksum.mat": (flipped(mat(compressed=True, M=MATRIX), -1), "damaged"),
    "short.mat": (mat5_compressed(mat5_matrix(6, (10000, 10000), element(9, bytes(8)))), "damaged"),
    "bomb.mat": (mat5_compressed(mat5_matrix(6, (50000, 50000), b"")), "limit"),
    "unpacks.mat": (mat5_compressed(struct.pack("<II", 14, 4 * 10**9)), "limit"),
    "huge4.mat": (struct.pack("<5i", 0, 10**5, 10**5, 0, 2) + b"X\0", "limit"),
    "sparse4.mat": (struct.pack("<5i2s3d", 2, 1, 3, 0, 2, b"X", 1, 2e9, 0), "limit"),
    "no-cells.mat": (mat5_compressed(mat5_matrix(1, (9000, 9000), b"")), "damaged"),
    "cells.mat": (mat5_compressed(mat5_matrix(1, (1, 10**5), element(14, b"") * 10**5)), "limit"),
    "deep.mat": (mat5_compressed(nested_cells(100)), "limit of 16 levels"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_is_refused_for_a_named_cause(mirls, name):
    data, cause = BAD[name]
    (mirls.folder / name).write_bytes(data)
    assert_refused(mirls, name, cause)


def test_absent_and_overlong_files_are_refused(mirls):
    for name in ["absent.csv", "absent.npz"]:
        assert_refused(mirls, name, "No such file")
    with open(mirls.folder / "long.csv", "w") as file:
        file.write("1,2\n")
        file.truncate(2 << 30)
    assert_refused(mirls, "long.csv", "limit of 500000000 bytes")


def cell_in_itself(file):
    cell = variable(file, "X", "cell", shape=(1, 1), dtype=h5py.ref_dtype)
    cell[0, 0] = cell.ref


BAD_HDF5 = {
    "limit of 100000000": lambda f: variable(f, "X", "double", shape=(10**5,) * 2, dtype="f8"),
    "limit of 10000": lambda f: variable(f, "X", "cell", shape=(1, 10**5), dtype=h5py.ref_dtype),
    "limit of 16 levels": cell_in_itself,
    "damaged": lambda f: variable(f, "X", "cell", shape=(1, 1), dtype=h5py.ref_dtype),
    "a link": lambda f: f.update(X=h5py.ExternalLink("other.mat", "X")),
    "another file": lambda f: variable(f, "X", "double", shape=(1, 1), dtype="f8", external="raw"),
}


@pytest.mark.parametrize("cause", BAD_HDF5)
def test_a_bad_version_73_file_is_refused_quietly(mirls, cause):
    path = mirls.folder / "m.mat"
    save_mat73(path, BAD_HDF5[cause])
    assert_refused(mirls, "m.mat", cause)
    path.write_bytes(path.read_bytes()[:700])
    assert_refused(mirls, "m.mat", "truncated")
