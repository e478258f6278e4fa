#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "mirls/output.h"
#include "tests/io/scratch.h"

static mirls_status write_text(const char *path, const char *text) {
    mirls_output output;
    const mirls_status status = mirls_output_open(&output, path, &error);
    if (status != MIRLS_OK) {
        return status;
    }
    (void)fputs(text, output.stream);
    return mirls_output_commit(&output, &error);
}

static void expect_text(const char *path, const char *text) {
    const contents found = load(path);
    ck_assert_str_eq(found.text, text);
}

START_TEST(appears_only_on_commit) {
    save("out", "old");
    mirls_output outputs[2];
    for (int i = 0; i < 2; i++) {
        ASSERT_OK(mirls_output_open(&outputs[i], "out", &error));
        (void)fputs(i == 0 ? "new" : "dropped", outputs[i].stream);
        ASSERT_OK(mirls_output_flush(&outputs[i], &error));
    }
    expect_text("out", "old");
    ASSERT_OK(mirls_output_commit(&outputs[0], &error));
    mirls_output_abandon(&outputs[0]);
    mirls_output_abandon(&outputs[1]);
    expect_text("out", "new");
    ck_assert_int_eq(count_files("."), 1);
}
END_TEST

static const char *const paths[] = {"m.csv", "m.mtx", "m.npy", "m.npz", "m.mat"};
static double entries[100 * 100];
static const mirls_matrix large = {100, 100, entries};
static const mirls_matrix small = {1, 1, entries};

START_TEST(keeps_links_and_permissions) {
    umask(027);
    ASSERT_OK(mirls_make_folder("a/b/", &error));
    ck_assert(symlink("b/real", "a/link") == 0 && symlink("a/link", paths[_i]) == 0);
    struct stat file;
    ASSERT_OK(mirls_write_matrix(paths[_i], &small, NULL, &error));
    ck_assert(stat("a/b/real", &file) == 0 && (file.st_mode & 0777) == 0640);
    ck_assert_int_eq(chmod("a/b/real", 0604), 0);
    ASSERT_OK(mirls_write_matrix(paths[_i], &large, NULL, &error));
    ck_assert(stat("a/b/real", &file) == 0 && (file.st_mode & 0777) == 0604 && file.st_size > 9999);
    ck_assert(lstat(paths[_i], &file) == 0 && S_ISLNK(file.st_mode));
}
END_TEST

START_TEST(writes_into_a_pipe) {
    ck_assert_int_eq(mkfifo("pipe.npz", 0600), 0);
    ASSERT_OK(mirls_output_check("pipe.npz", &error));
    const int reader = open("pipe.npz", O_RDONLY | O_NONBLOCK);
    ASSERT_OK(write_text("pipe.npz", "text"));
    char received[8] = "";
    ck_assert_int_eq(read(reader, received, sizeof received - 1), 4);
    ck_assert_str_eq(received, "text");
    ck_assert_int_eq(mirls_write_matrix("pipe.npz", &small, NULL, &error), MIRLS_ERROR_IO);
    ASSERT_MENTIONS(error.message, "needs a file");
    close(reader);
}
END_TEST

START_TEST(says_why_a_path_will_not_do) {
    save("file", "");
    ck_assert(mkdir("folder.csv", 0777) == 0 && symlink("loop.csv", "loop.csv") == 0);
    const char *const cases[][2] = {{"absent/m.csv", "No such file"},
                                    {"file/m.csv", "Not a directory"},
                                    {"folder.csv", "Is a directory"},
                                    {"loop.csv", "symbolic links"},
                                    {"m.xlsx", "extension"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        ck_assert_int_ne(mirls_check_matrix_path(cases[i][0], &error), MIRLS_OK);
        ASSERT_MENTIONS(error.message, cases[i][0]);
        ASSERT_MENTIONS(error.message, cases[i][1]);
        ck_assert_int_ne(mirls_write_matrix(cases[i][0], &small, NULL, &error), MIRLS_OK);
    }
    ck_assert_int_eq(mirls_make_folder("file/below", &error), MIRLS_ERROR_IO);
    ck_assert_int_eq(count_files("."), 3);
}
END_TEST

START_TEST(respects_what_is_read_only) {
    ck_assert(mkdir("locked", 0777) == 0 && chmod(".", 0777) == 0);
    save("locked/out", "old");
    save("protected", "old");
    ck_assert(chmod("locked/out", 0666) == 0 && chmod("locked", 0555) == 0 &&
              chmod("protected", 0444) == 0);
    /* Root may write anywhere. */
    const bool root = geteuid() == 0;
    ck_assert(!root || seteuid(65534) == 0);
    const mirls_status in_folder = write_text("locked/out", "new");
    const mirls_status over_file = write_text("protected", "new");
    ck_assert((!root || seteuid(0) == 0) && chmod("locked", 0777) == 0);
    ck_assert(in_folder == MIRLS_ERROR_IO && over_file == MIRLS_ERROR_IO);
    ASSERT_MENTIONS(error.message, "cannot write protected: Permission denied");
    expect_text("locked/out", "old");
    expect_text("protected", "old");
}
END_TEST

/* A limit on file sizes stands for a full disk; with its signal left fatal, for a kill. */
static mirls_status write_within(const char *path, rlim_t bytes, void (*handler)(int)) {
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    (void)signal(SIGXFSZ, handler);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){bytes, limit.rlim_max});
    const mirls_status status = mirls_write_matrix(path, &large, NULL, &error);
    setrlimit(RLIMIT_FSIZE, &limit);
    return status;
}

static void die(int unused) {
    (void)unused;
    (void)raise(SIGKILL);
}

START_TEST(a_failed_write_leaves_the_earlier_output) {
    struct stat whole;
    ASSERT_OK(mirls_write_matrix(paths[_i], &large, NULL, &error));
    ck_assert_int_eq(stat(paths[_i], &whole), 0);
    save(paths[_i], "old");
    const rlim_t limits[] = {0, 128, 5000, whole.st_size - 1};
    for (int i = 0; i < COUNT_OF(limits); i++) {
        const mirls_status status = write_within(paths[_i], limits[i], SIG_IGN);
        ck_assert_int_eq(status, MIRLS_ERROR_IO);
        ASSERT_MENTIONS(error.message, paths[_i]);
        ASSERT_MENTIONS(error.message, "File too large");
        expect_text(paths[_i], "old");
        ck_assert_int_eq(count_files("."), 1);
    }
    const pid_t writer = fork();
    if (writer == 0) {
        _exit(write_within(paths[_i], 5000, die));
    }
    int ending = 0;
    ck_assert(waitpid(writer, &ending, 0) == writer && WIFSIGNALED(ending));
    expect_text(paths[_i], "old");
}
END_TEST

void add_tests(TCase *tests) {
    use_scratch(tests);
    tcase_add_test(tests, appears_only_on_commit);
    tcase_add_loop_test(tests, keeps_links_and_permissions, 0, COUNT_OF(paths));
    tcase_add_test(tests, writes_into_a_pipe);
    tcase_add_test(tests, says_why_a_path_will_not_do);
    tcase_add_test(tests, respects_what_is_read_only);
    tcase_add_loop_test(tests, a_failed_write_leaves_the_earlier_output, 0, COUNT_OF(paths));
}
