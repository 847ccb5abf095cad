//! What the library has from POSIX, BSD and GNU.

use crate::support::{self, rc};
use r16c::Level;

#[test]
fn programs_print_what_they_do_with_glibc() {
    support::check_on_machines_in_turn("tests/programs/posix");
}

#[test]
fn getopt_finds_nothing_in_an_empty_command_line() {
    let text = r#"#include <unistd.h>
        int main(int argc, char **argv) { return getopt(argc, argv, "a") != -1 || optind != 1; }"#;
    support::assert_prints(&rc(text), "");
}

#[test]
fn clocks_fail_and_give_zeros() {
    let text = r#"#include <stdio.h>
        #include <sys/time.h>
        int main(void) {
            struct timeval coarse = {1, 2};
            struct timespec fine = {3, 4};
            printf("%d %d ", gettimeofday(&coarse, NULL), clock_gettime(CLOCK_MONOTONIC, &fine));
            printf("%ld", coarse.tv_sec + coarse.tv_usec + fine.tv_sec + fine.tv_nsec);
        }"#;
    support::assert_prints(&rc(text), "-1 -1 0");
}

/// glibc has had these only since 2.38, so the results are from POSIX's description.
#[test]
fn strlcpy_and_strlcat_give_the_length_that_was_wanted() {
    let text = r#"#include <stdio.h>
        #include <string.h>
        int main(void) {
            char text[5] = "x";
            printf("%zu ", strlcpy(text, "long", 0));
            printf("%zu ", strlcat(text, "yz", 5));
            printf("%zu %s ", strlcat(text, "abc", 5), text);
            printf("%zu %s", strlcpy(text, "longer", 3), text);
        }"#;
    support::assert_prints(&rc(text), "4 3 6 xyza 6 lo");
}

#[test]
fn write_alone_does_not_bring_in_files() {
    let text = "#include <unistd.h>\nint main(void) { write(1, \"hello\\n\", 6); }";
    let image = support::image(&rc(text), Level::O2);
    assert_eq!(support::run(&image, b"").output, "hello\n");
    assert!(image.words().len() < 200, "{}", image.words().len());
}
