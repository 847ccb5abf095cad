//! Files made by a release must open, whole, in every later one. Never make the files in
//! `tests/formats/` again.

use crate::support::Folder;

#[test]
fn version_1() {
    let (folder, image) = (
        Folder::with(&[]),
        include_bytes!("../formats/version-1.bin"),
    );
    folder.write("old.bin", image);
    folder.write("old.disk", include_bytes!("../formats/version-1.disk"));
    assert_eq!(r16c::Image::from_bytes(image).unwrap().to_bytes(), image);
    assert_eq!(folder.succeed("r16 run old.bin --disk old.disk"), "3");
    let answers = folder
        .feed(
            "r16 debug old.bin --disk old.disk",
            "break 9\nrun\nprint visits\n",
        )
        .stdout;
    assert!(
        answers.contains("r16_out('0' + visits.count);")
            && answers.ends_with("visits = {count = 4, total = 0}\n")
    );
}
