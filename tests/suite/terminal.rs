//! The commands at a terminal: what they send to it, and the debugger's keyboard.

use crate::support::Folder;

#[test]
fn a_source_cannot_steer_or_flood_the_terminal() {
    let long = "x".repeat(200_000);
    for (comment, name) in [
        ("\x1b[2J\x07\u{9b}\u{202e}", "a\x1b[31m.rc"),
        (&long, "long.rc"),
    ] {
        let faulty = format!(
            "int main(void) {{\n volatile int zero = 0;\n return 1 / zero; /* {comment} */\n}}\n"
        );
        // A line between two labels is drawn with them.
        let wrong =
            format!("int twice = 1;\n/* {comment} */\nint twice = 2;\n#warning {comment}\n");
        let folder = Folder::with(&[(name, &faulty), ("wrong.rc", &wrong)]);
        for (line, input, wanted) in [
            (
                format!("r16c {name} --run --profile"),
                "",
                "division by zero",
            ),
            (
                format!("r16 debug {name}"),
                "list\nbreak 3\nrun\ninfo breakpoints\nbt\ncontinue\n",
                "division by zero",
            ),
            ("r16c wrong.rc".into(), "", "defined twice"),
            (format!("r16c {name}.missing"), "", "cannot read"),
        ] {
            let ended = folder.feed(&line, input);
            let said = ended.stdout + &ended.stderr;
            assert!(
                said.contains(wanted) && said.len() < 5000,
                "{line}: {} bytes",
                said.len()
            );
            assert!(
                !said.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']),
                "{line}: {said:?}"
            );
        }
    }
}

#[cfg(target_os = "linux")]
mod keyboard {
    use super::Folder;
    use std::io::{Read, Write};
    use std::process::{Child, Command, Stdio};

    /// A command on a pseudo-terminal, which `script` provides.
    struct Terminal(Child);

    impl Terminal {
        fn start(folder: &Folder, term: &str, program: &str, arguments: &str) -> Self {
            let mut command = Command::new("timeout");
            command.args([
                "60",
                "script",
                "-qec",
                &format!("exec \"$PROGRAM\" {arguments}"),
                "/dev/null",
            ]);
            command
                .env("PROGRAM", program)
                .env("TERM", term)
                .env("SHELL", "/bin/sh")
                .env_remove("NO_COLOR");
            Self(
                command
                    .current_dir(folder.path(""))
                    .stdin(Stdio::piped())
                    .stdout(Stdio::piped())
                    .spawn()
                    .unwrap(),
            )
        }

        fn press(&mut self, keys: &[u8]) {
            self.0.stdin.as_mut().unwrap().write_all(keys).unwrap();
        }

        /// Gives all that was shown, up to the wanted text.
        fn wait_for(&mut self, wanted: &str) -> Vec<u8> {
            let mut shown = Vec::new();
            while !shown.ends_with(wanted.as_bytes()) {
                let mut byte = [0];
                let length = self.0.stdout.as_mut().unwrap().read(&mut byte).unwrap();
                assert!(
                    length == 1,
                    "no `{wanted}` in {}",
                    String::from_utf8_lossy(&shown)
                );
                shown.extend(byte);
            }
            shown
        }

        fn at_prompt(&mut self, keys: &[u8]) {
            self.wait_for("(r16) ");
            self.press(keys);
        }
    }

    #[test]
    fn a_dumb_terminal_gets_no_colour() {
        if !crate::support::has_tool("script", "terminal::a_dumb_terminal_gets_no_colour") {
            return;
        }
        let folder = Folder::with(&[("bad.rc", "int main(void) { return nothing; }")]);
        for (term, has_colour) in [("xterm", true), ("dumb", false)] {
            let mut terminal = Terminal::start(&folder, term, env!("CARGO_BIN_EXE_r16c"), "bad.rc");
            assert_eq!(terminal.wait_for("undeclared").contains(&0x1b), has_colour);
            terminal.0.wait().unwrap();
        }
    }

    #[test]
    fn the_debugger_takes_pastes_tabs_stray_bytes_and_ctrl_c() {
        if !crate::support::has_tool(
            "script",
            "terminal::the_debugger_takes_pastes_tabs_stray_bytes_and_ctrl_c",
        ) {
            return;
        }
        let program = "#include <stdio.h>\nint main(void) { printf(\"key?\"); return getchar(); }";
        let folder = Folder::with(&[("main.rc", program)]);
        let mut terminal =
            Terminal::start(&folder, "xterm", env!("CARGO_BIN_EXE_r16"), "debug main.rc");
        terminal.at_prompt(b"p 1+1\np 2+2\n");
        terminal.wait_for("$2 = 4");
        terminal.at_prompt(b"\x1b[200~p 3+3\np 4+4\x1b[201~\n");
        terminal.wait_for("$3 = 6");
        terminal.wait_for("$4 = 8");
        terminal.at_prompt(b"wha\t mai\t\n");
        terminal.wait_for("type = int (void)");
        terminal.at_prompt(b"p \xFF");
        terminal.wait_for("not UTF-8");
        terminal.at_prompt(b"run\n");
        terminal.wait_for("key?");
        terminal.press(b"\x03");
        terminal.wait_for("Paused");
        terminal.at_prompt(b"continue\n");
        // The line editor switches pasting off as it gives the terminal back.
        terminal.wait_for("\x1b[?2004l");
        terminal.wait_for("\n");
        terminal.press(b"A\n");
        terminal.wait_for("exited with status 65");
        terminal.at_prompt(b"quit\n");
        assert!(terminal.0.wait().unwrap().success());
    }
}
