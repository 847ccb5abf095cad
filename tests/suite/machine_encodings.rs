//! Assembly, images and disassembly for govm, banana, meme and ciph. The expected bytes are worked
//! out from the machines' opcode tables, not by the assembler.

use crate::support::{self, Folder};
use Architecture::{Banana, Ciph, Govm, Meme, R16};
use r16c::internal::disassemble;
use r16c::{Architecture, Diagnostics, Image, ImageError, Options, Source, compile};

const OTHERS: [Architecture; 4] = [Govm, Banana, Meme, Ciph];

fn try_assemble(target: Architecture, text: &str) -> Result<r16c::Compiled, Diagnostics> {
    let mut options = Options::default();
    options.target = target;
    compile(&[Source::new("main.s", text)], &options)
}

fn assemble(target: Architecture, text: &str) -> Image {
    match try_assemble(target, text) {
        Ok(compiled) => compiled.image,
        Err(errors) => panic!("{target}: {errors}"),
    }
}

fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

/// The instructions of a disassembly, without labels, comments or header.
fn listed(image: &Image) -> Vec<String> {
    let text = disassemble(image);
    let lines = text.lines().filter_map(|line| line.split_once(" ; "));
    lines.map(|(code, _)| code[8..].trim().into()).collect()
}

/// Each entry of `table` is an instruction, `=` and its bytes. It must decode as it is written.
fn check_encodings(target: Architecture, table: &str) {
    for entry in table.split(['\n', '|']).filter(|it| !it.trim().is_empty()) {
        let (text, bytes) = entry.split_once('=').unwrap();
        assert_eq!(assemble(target, text).raw(), hex(bytes), "{text}");
        let image = Image::from_raw(target, &hex(bytes)).unwrap();
        assert_eq!(listed(&image), [text.trim()]);
    }
}

#[test]
fn govm_encodings() {
    let table = "
        nop = 00 | add ra, rb = 01 03 04 | adi rc, 258 = 02 05 0201 | sub rd, pc = 03 06 00
        sbi bp, 258 = 04 01 0201 | mul sp, ra = 05 02 03 | mli ra, 258 = 06 03 0201
        div ra, rb = 07 03 04 | dvi ra, 258 = 08 03 0201 | mov ra, rb = 09 03 04
        mvi ra, 65534 = 0A 03 FEFF | pus ra = 0B 03 | pop rb = 0C 04 | jmp 258 = 0D 0201
        jpi rd = 0E 06 | inc ra = 0F 03 | dec ra = 10 03 | lod ra, [258] = 11 03 0201
        ld8 ra, [258] = 12 03 0201 | str [258], ra = 13 0201 03 | st8 [258], ra = 14 0201 03
        prt ra = 15 03 | pr8 ra = 16 03 | hlt = 17 | cmp ra, rb = 18 03 04 | jif 258 = 19 0201
        jid 258 = 1A 0201 | jiz 258 = 1B 0201 | jie 258 = 1C 0201 | jne 258 = 1D 0201
        jig 258 = 1E 0201 | jis 258 = 1F 0201 | jeg 258 = 20 0201 | jes 258 = 21 0201
        xor ra, rb = 22 03 04 | and ra, rb = 23 03 04 | or ra, rb = 24 03 04
        not ra, rb = 25 03 04";
    check_encodings(Govm, table);
}

#[test]
fn banana_encodings() {
    let table = "
        load r13, carry = 00 0D 0F | load r1, [258] = 00 11 0102 | load r2, 258 = 00 22 0102
        store acc, [258] = 01 0E 0102 | add r3, r4 = 10 34 | subtract r5, r6 = 11 56
        multiply r7, r8 = 12 78 | divide r9, r10 = 13 9A | jump 258 = 20 0102
        jump_conditional r11, 258 = 21 0B 0102 | jump_if_carry 258 = 22 0102
        greater r12, r0 = 30 C0 | greater_equal r1, r2 = 31 12 | less r1, r2 = 32 12
        less_equal r1, r2 = 33 12 | equal r1, r2 = 34 12 | not_equal r1, r2 = 35 12
        and r1, r2 = 40 12 | or r1, r2 = 41 12 | nand r1, r2 = 42 12 | xor r1, r2 = 44 12
        not r1 = 45 01 | shift_right r1, r2 = 48 12 | shift_left r1, r2 = 49 12
        halt = FE | debug = FF";
    check_encodings(Banana, table);
    assert_eq!(assemble(Banana, "ADD R14, r15").raw(), hex("10 EF"));
}

#[test]
fn meme_encodings() {
    let table = "
        nop = 0000 | ret = 0001 | call = 0002 | halt = 0003 | jmp 16383 = 4000 3FFF
        psh ggg = 4001 4006 | pop [esp] = 4002 C007 | jeq [258] = 4003 8102 | jne 9 = 4004 0009
        jle 9 = 4005 0009 | jme 9 = 4006 0009 | ptc acc = 4007 400A
        tst ccc, ddd = 8000 4002 4003 | mov aaa, [bbb] = 8001 4000 C001
        add eee, fff = 8002 4004 4005 | sub epb, rip = 8003 4008 4009 | mul 1, 2 = 8004 0001 0002
        divn 1, 2 = 8005 0001 0002 | rem 1, 2 = 8006 0001 0002 | flc 1, 2 = 8007 0001 0002
        clf 8, 9 = 8008 0008 0009 | stf 8, 9 = 8009 0008 0009 | ldf 1, 2 = 800A 0001 0002
        mvf 0, 10 = 800B 0000 000A | fad 1, 2 = 800C 0001 0002 | fsb 1, 2 = 800D 0001 0002
        fmu 1, 2 = 800E 0001 0002 | fdv 1, 2 = 800F 0001 0002";
    check_encodings(Meme, table);
}

#[test]
fn ciph_encodings() {
    let table = "
        nop = 00 | put [258] = 01 0102 | put 258 = 05 0102 | put pc = 04 AA | mov r0, r7 = 02 18
        mov r1 = 02 20 | mov imm, r1 = 02 02 | mov [258] = 03 0102 | add = 06 | sub = 08 | mul = 0A
        div = 0C | add r2, r3 = 07 34 | sub r4, r5 = 09 56 | mul r6, r0 = 0B 71 | div r0, r1 = 0D 12
        add r0 = 07 10 | sub r0 = 09 10 | mul r0 = 0B 10 | div r0 = 0D 10 | inc fp = 0E BA
        dec imm = 0F 00 | inc sp, 3 = 0E AB 03 | dec sp, 255 = 0F AB FF | psh = 10 | psh sp = 20 AB
        psh 258 = 11 0102 | psh [258] = 21 0102 | pop = 30 | pop r0 = 40 01 | pek r0 = 50 01
        pek r0, 2 = 51 01 02 | pek sp, 2 = 51 AB 02 | and r0, imm = 60 10 | or r0, r1 = 61 12
        xor r0, r1 = 62 12 | not r0 = 63 01 | shl r0 = 64 01 | shr sp = 65 AB | swap r0, r1 = 66 12
        cmp r0, r1 = 67 12 | jmp 258 = C0 0102 | jnz 258 = C1 0102 | ret = C2";
    check_encodings(Ciph, table);
    assert_eq!(assemble(Ciph, "add r0, imm").raw(), hex("07 10"));
}

#[test]
fn data_is_in_the_order_of_memory_and_labels_are_addresses() {
    let text = ".byte 1, -1, 3\n.align\n.align\nat: .word at, at/2+0x100\n.string \"a\"\n.zero 1";
    for (target, bytes) in [
        (Govm, "01FF0300 0400 0201 6100 0000 0000"),
        (Ciph, "01FF0300 0400 0201 6100 0000 0000"),
        (Banana, "01FF0300 0004 0102 0061 0000 0000"),
    ] {
        assert_eq!(assemble(target, text).raw(), hex(bytes), "{target}");
    }
    let meme = assemble(Meme, "halt\nat: .word at, -1\n.zero 1");
    assert_eq!(meme.raw(), hex("0003 0001 FFFF 0000"));
    assert_eq!(meme.words(), [3, 1, 0xFFFF, 0]);
    assert_eq!(assemble(Banana, "jump 0x1234").words(), [0x2012, 0x3400]);
}

#[test]
fn only_a_program_with_start_up_code_loses_its_last_zeros() {
    let length = |text| assemble(Ciph, text).raw().len();
    assert_eq!(length("_start: ret\n.zero 4"), 9);
    assert_eq!(length("_start:\nmain: ret\n.zero 4"), 1);
}

#[test]
fn a_program_may_fill_memory() {
    for (target, words, half) in [(Govm, 32767, 32768), (Meme, 65535, 32768)] {
        let image = assemble(target, &format!(".word end/2\n.zero {words}\nend:"));
        assert_eq!((image.words()[0], image.words().len()), (half, words + 1));
        assert_eq!(Image::from_bytes(&image.to_bytes()), Ok(image));
    }
}

#[test]
fn govm_calls_and_returns_by_macros() {
    let compiled = try_assemble(Govm, "cal f\nCAL f\nf: ret").unwrap();
    let bytes = "0A060B00 0B06 0B01 0D1600  0A061600 0B06 0B01 0D1600  0C01 0C06 0E06";
    assert_eq!(compiled.image.raw(), hex(bytes));
    assert_eq!(assemble(Govm, &compiled.assembly), compiled.image);
}

#[test]
fn symbols_spelt_like_registers_keep_their_dollar() {
    for (target, own, foreign) in [
        (Govm, "ra", "r0"),
        (Banana, "R15", "sp"),
        (Meme, "acc", "pc"),
        (Ciph, "imm", "acu"),
    ] {
        let text = format!("${own}: .word ${own}\n{foreign}: .word {foreign}");
        let printed = try_assemble(target, &text).unwrap().assembly;
        let words: Vec<&str> = printed.split_whitespace().collect();
        assert_eq!(words, text.split_whitespace().collect::<Vec<_>>());
    }
}

#[test]
fn assembler_errors() {
    let mut all = String::new();
    for (target, text) in [
        (
            Govm,
            "add ra, 1\nlod ra, [rb]\ncal ra\nret 1\n.stack 1, 2\nlod ra, [sp+2]\nra: halt",
        ),
        (Govm, ".byte 256"),
        (Govm, "hlt\nbig: .zero 32768"),
        (Banana, "load acc, r0\nstore r0, 5"),
        (Banana, "__output: halt"),
        (Meme, "mov aaa, 0x4000\npsh -1\nmov [0x4000], aaa"),
        (Meme, ".byte 1\n.align\nhalt 1"),
        (Meme, "halt\nbig: .zero 65536"),
        (Ciph, "mov r0, imm\nadd sp, r0\ninc sp"),
        (Ciph, "pek r0, 256"),
        (R16, "mvi ra, 1\n.byte 1"),
    ] {
        all += &format!("==== {target}\n{}", try_assemble(target, text).unwrap_err());
    }
    insta::assert_snapshot!(all);
}

const WATCHING: &str = "halt\n__guard: .word 0\n__status: .word 0\n.equ __input, 0x1234";

#[test]
fn the_header_names_the_machine_and_the_watched_words() {
    let header = "5231364D 0100 0200 05000000 3412 0000 0300 0100 000000000000000000000000";
    let bytes = assemble(Banana, WATCHING).to_bytes();
    assert_eq!(bytes, [hex(header), hex("FE 0000 0000")].concat());
    for (number, target) in (1..).zip(OTHERS) {
        let bytes = assemble(target, ".word 0").to_bytes();
        assert_eq!(bytes[6], number);
        assert_eq!(Image::from_bytes(&bytes).unwrap().architecture(), target);
    }
}

#[test]
fn bad_images_are_refused() {
    let good = assemble(Meme, "halt").to_bytes();
    let changed = |at: usize, byte: u8| {
        let mut bytes = good.clone();
        bytes[at] = byte;
        Image::from_bytes(&bytes).unwrap_err()
    };
    let truncated = |expected, found| ImageError::Truncated { expected, found };
    assert_eq!(changed(3, b'X'), ImageError::Foreign);
    assert_eq!(changed(4, 2), ImageError::Version(2));
    assert_eq!(changed(6, 0), ImageError::Machine(0));
    assert_eq!(changed(6, 5), ImageError::Machine(5));
    assert_eq!(changed(8, 1), ImageError::HalfWord);
    assert_eq!(changed(8, 4), truncated(36, 34));
    assert_eq!(changed(11, 255), ImageError::TooBig { limit: 131_072 });
    assert_eq!(Image::from_bytes(&good[..9]), Err(truncated(32, 9)));

    assert_eq!(Image::from_raw(R16, &[]), Err(ImageError::NoRawFormat));
    assert_eq!(Image::from_raw(Meme, &[0; 3]), Err(ImageError::HalfWord));
    for (target, limit) in [
        (Govm, 65536),
        (Banana, 65536),
        (Meme, 131_072),
        (Ciph, 65536),
    ] {
        assert!(Image::from_raw(target, &vec![0; limit]).is_ok());
        let refusal = Image::from_raw(target, &vec![0; limit + 1]);
        assert_eq!(refusal, Err(ImageError::TooBig { limit }));
    }
}

/// Mostly bytes that are opcodes, registers or tags somewhere, so that much of it decodes.
fn likely_bytes(seed: u64, length: usize) -> Vec<u8> {
    const COMMON: [u8; 12] = [0, 0, 1, 2, 3, 4, 0x11, 0x21, 0x40, 0x80, 0xAB, 0xC0];
    let mut state = seed;
    let mut next = || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 33) as usize
    };
    let byte = |_| match next() % 8 {
        0 => next() as u8,
        1 | 2 => (next() % 0x50) as u8,
        _ => COMMON[next() % COMMON.len()],
    };
    (0..length).map(byte).collect()
}

#[test]
fn any_bytes_disassemble_to_themselves() {
    for target in OTHERS {
        let step = usize::from(2 / target.addresses_per_word());
        let mut instructions = 0;
        for (seed, length) in (0..).zip((0..500).map(|n| n % 50).chain([65536])) {
            let image = Image::from_raw(target, &likely_bytes(seed, length * step)).unwrap();
            assert!(
                assemble(target, &disassemble(&image)) == image,
                "{target} {seed}"
            );
            instructions += listed(&image)
                .iter()
                .filter(|it| !it.starts_with('.'))
                .count();
        }
        assert!(instructions > 200, "{target} had only {instructions}");
    }
}

#[test]
fn a_disassembly_names_what_is_patched_and_watched() {
    let text = "
        load r1, back\njump print\nback: halt
        print: store r1, [return+1]\nstore r0, [__output]\nreturn: jump 0
        __output: .word 0\n.byte 7";
    let image = assemble(Banana, text);
    insta::assert_snapshot!(disassemble(&image));
    for image in [image, assemble(Banana, WATCHING)] {
        assert_eq!(assemble(Banana, &disassemble(&image)), image);
    }
}

#[test]
fn raw_images_have_no_header() {
    let folder = Folder::with(&[("main.s", WATCHING)]);
    folder.succeed("r16c main.s --target banana --raw");
    assert_eq!(folder.read("main.raw"), hex("FE 0000 0000"));
    folder.succeed("r16c main.s --target banana -g");
    assert_eq!(folder.read("main.bin")[32..37], folder.read("main.raw"));
}

#[test]
fn options_that_do_not_fit_the_machine_are_refused() {
    let folder = Folder::with(&[("main.s", "halt")]);
    for (options, reason) in [
        ("--target z80", "r16, govm, banana, meme, ciph"),
        ("--registers 5", "from 0 to 4 on r16"),
        ("--target meme --registers 8", "from 0 to 7 on meme"),
        ("--target meme --print-after shifts", "has no step `shifts`"),
        ("--raw", "--raw needs another --target"),
        ("--target meme --raw -g", "cannot be used with '-g'"),
        ("--target meme --raw -S", "makes no image"),
        ("--target meme --raw --explain x.html", "makes no image"),
        ("--target meme --run --disk d", "only r16 has a disk"),
        ("--target meme --interpret --disk d", "only r16 has a disk"),
    ] {
        let ended = folder.run(&format!("r16c main.s {options}"));
        assert_eq!(ended.status, 2, "{options}");
        assert!(ended.stderr.contains(reason), "{options}: {}", ended.stderr);
    }
}

#[test]
fn the_example_on_each_machines_page_prints_hi() {
    for target in OTHERS {
        let page = std::fs::read_to_string(format!("docs/machines/{target}.md")).unwrap();
        let example = page
            .split("```")
            .nth(1)
            .unwrap()
            .strip_prefix("asm")
            .unwrap();
        let run = support::run(&assemble(target, example), b"");
        assert_eq!((run.output.as_str(), run.status), ("hi\n", 0), "{target}");
    }
}
