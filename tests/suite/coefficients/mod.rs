//! Derives every constant, table and minimax polynomial of `math.h`, and checks that the library
//! has just those. With `R16C_WRITE_TABLES=1`, the test writes them into the library.

mod remez;
mod tables;
mod wide;

use std::path::Path;
use std::{env, fs};

#[test]
fn the_library_has_the_tables_that_are_derived() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("runtime/internal/math");
    for format in [tables::FLOAT, tables::DOUBLE] {
        let path = folder.join(format!("{}_tables.h", format.name));
        let derived = format.header();
        if env::var_os("R16C_WRITE_TABLES").is_some() {
            fs::write(&path, &derived).unwrap();
        }
        assert_eq!(fs::read_to_string(&path).unwrap(), derived);
    }
}
