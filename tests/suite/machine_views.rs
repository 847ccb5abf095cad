//! What `r16c` shows of a program that it compiles for govm, banana, meme or ciph.

use crate::support::{Folder, OTHER_MACHINES};
use r16c::Image;
use serde_json::Value;

const PROGRAM: &str = "#include <stdio.h>
#include <stdlib.h>
int table[5] = {1, 2, 3};
int depth(int n) { return n ? depth(n / 2) ^ n : 0; }
int main(void) {
    int *totals = malloc(2);
    for (int c = getchar(); c != EOF; c = getchar())
        totals[c & 1] = table[c & 3] += depth(c);
    return totals[0] & 0;
}
";

fn numbers_after(text: &str, label: &str) -> Vec<usize> {
    let line = text
        .lines()
        .find_map(|line| line.trim().strip_prefix(label));
    let words = line.unwrap().split(|c: char| !c.is_ascii_digit());
    words.filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn the_map_accounts_for_every_address() {
    let folder = Folder::with(&[("main.rc", PROGRAM)]);
    for target in OTHER_MACHINES {
        let map = folder.succeed(&format!(
            "r16c main.rc --target {target} --emit map --stack 100"
        ));
        let word = usize::from(target.addresses_per_word());
        let [used, stack, heap, free] =
            ["used:", "stack:", "heap:", "free:"].map(|label| numbers_after(&map, label));
        assert_eq!(used[0] + stack[0] + heap[0] + free[0], 65536, "{map}");
        assert_eq!(used[0], used[2..].iter().sum::<usize>(), "{map}");
        assert_eq!(stack[0], 100 * word, "{map}");
        assert!(
            map.contains(&format!(" {}  data    table\n", 5 * word)),
            "{map}"
        );
    }
}

#[test]
fn the_page_has_the_bits_of_the_image() {
    let folder = Folder::with(&[("main.rc", PROGRAM)]);
    for target in OTHER_MACHINES {
        folder.succeed(&format!(
            "r16c main.rc --target {target} -o main.bin --explain main.html"
        ));
        let image = Image::from_bytes(&folder.read("main.bin")).unwrap();
        let html = String::from_utf8(folder.read("main.html")).unwrap();
        let (_, data) = html.split_once("application/json\">").unwrap();
        let page: Value = serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap();
        let list = |value: &Value| value.as_array().unwrap().clone();
        let functions = list(&page["functions"]);
        let lines = functions.iter().flat_map(|it| list(&it["assembly"]));
        let mut count = 0;
        for line in lines.filter(|line| !line["instruction"].is_null()) {
            let instruction = &line["instruction"];
            let fields = list(&instruction["fields"]);
            let shown: String = fields.iter().map(|it| it[1].as_str().unwrap()).collect();
            let width = usize::from(2 / target.addresses_per_word());
            let start = instruction["address"].as_u64().unwrap() as usize * width;
            let bytes = &image.raw()[start..][..list(&instruction["encoded"]).len() * width];
            let stored: String = bytes.iter().map(|byte| format!("{byte:08b}")).collect();
            assert_eq!(shown, stored, "{target}: {line}");
            let mnemonic = line["text"].as_str().unwrap().split(' ').next();
            assert_eq!(mnemonic, fields[0][2].as_str(), "{target}: {line}");
            count += 1;
        }
        assert!(count > 40, "{target} had only {count} instructions");
    }
}

#[test]
fn assembly_and_disassembly_give_the_same_image() {
    let folder = Folder::with(&[("main.rc", PROGRAM)]);
    for target in OTHER_MACHINES {
        folder.succeed(&format!("r16c main.rc --target {target}"));
        folder.succeed(&format!("r16c main.rc --target {target} -S -o written.s"));
        folder.write("read.s", folder.succeed("r16 dis main.bin"));
        for name in ["written", "read"] {
            folder.succeed(&format!("r16c {name}.s --target {target}"));
            let is_same = folder.read(&format!("{name}.bin")) == folder.read("main.bin");
            assert!(is_same, "{target}: {name}.s");
        }
    }
}

#[test]
fn variables_have_all_the_registers_unless_told_otherwise() {
    let busy = "int main(void) {
        volatile int in = 1;
        int a = in, b = in, c = in, d = in, e = in, f = in, g = in;
        while (in) { a += b; b += c; c += d; d += e; e += f; f += g; g += a; }
        return a;
    }";
    let folder = Folder::with(&[("main.rc", busy)]);
    let uses_r6 = |options: &str| {
        let assembly = folder.succeed(&format!("r16c main.rc --target banana -S -o -{options}"));
        assembly.contains("r6")
    };
    assert!(uses_r6("") && uses_r6(" --registers 11") && !uses_r6(" --registers 4"));
}

#[test]
fn only_r16_has_its_devices() {
    let folder = Folder::with(&[("disk.rc", "#include <r16.h>\n")]);
    let ended = folder.run("r16c disk.rc --target ciph");
    let reason = "only r16 has the disk and the interrupts";
    assert!(
        ended.status == 1 && ended.stderr.contains(reason),
        "{}",
        ended.stderr
    );
}

#[test]
fn the_page_keeps_the_instructions_that_far_operands_add() {
    let far = "volatile int pad[9000] = {[8999] = 1}, far[9001] = {[9000] = 1};
        int main(void) { far[9000] = pad[8999]; return far[8999]; }";
    let folder = Folder::with(&[("main.rc", far)]);
    folder.succeed("r16c main.rc --target meme --explain main.html");
    let html = String::from_utf8(folder.read("main.html")).unwrap();
    assert!(html.contains("mov epb, ") && html.contains("\"text\":\"ret\""));
}

#[test]
fn a_page_needs_no_main() {
    let part = "#include <stdio.h>\nint elsewhere(int);\nint part(int n) { return elsewhere(getchar() & n) + 1; }";
    let folder = Folder::with(&[("main.rc", part)]);
    for target in OTHER_MACHINES {
        folder.succeed(&format!(
            "r16c main.rc --target {target} --explain main.html"
        ));
        let html = String::from_utf8(folder.read("main.html")).unwrap();
        assert!(html.contains("go to elsewhere"), "{target}");
    }
}
