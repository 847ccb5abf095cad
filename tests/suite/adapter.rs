//! `r16 dap`, with a real client and with a broken one.

use crate::support::{self, Folder};
use serde_json::{Value, json};
use std::process::Command;

fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

fn request(command: &str, arguments: Value) -> String {
    let message = json!({"seq": 1, "type": "request", "command": command, "arguments": arguments});
    framed(&message.to_string())
}

/// Each message that the adapter sends, as its command or its event, with a `!` if it failed.
fn outline(folder: &Folder, requests: &[String]) -> String {
    let ended = folder.feed("r16 dap", &requests.concat());
    assert_eq!((ended.status, &ended.stderr[..]), (0, ""));
    let mut names = Vec::new();
    for framed in ended.stdout.split("Content-Length: ").skip(1) {
        let (length, body) = framed.split_once("\r\n\r\n").unwrap();
        assert_eq!(length.parse(), Ok(body.len()));
        let message: Value = serde_json::from_str(body).unwrap();
        assert_eq!(message["seq"], names.len() + 1);
        let name = message["event"].as_str().or(message["command"].as_str());
        let has_failed = message["success"] == false && message["message"].is_string();
        names.push(format!(
            "{}{}",
            name.unwrap(),
            if has_failed { "!" } else { "" }
        ));
    }
    names.join(" ")
}

#[test]
fn the_client_of_vs_codes_own_tests() {
    let test = "adapter::the_client_of_vs_codes_own_tests";
    if !support::has_package("@vscode/debugadapter-testsupport", test) {
        return;
    }
    let mut client = Command::new("node");
    client
        .arg("tests/debugging/client.js")
        .env("R16", env!("CARGO_BIN_EXE_r16"));
    let ended = client.output().unwrap();
    let said = String::from_utf8_lossy(&ended.stdout);
    assert!(ended.status.success() && said.contains("pass 3"), "{said}");
}

#[test]
fn events_come_in_the_protocols_order() {
    let folder = Folder::with(&[(
        "main.rc",
        "#include <stdio.h>\nint main(void) {\nputchar('a');\n}\n",
    )]);
    let breakpoints =
        json!({"source": {"path": folder.path("main.rc")}, "breakpoints": [{"line": 3}]});
    let requests = [
        request("initialize", json!({"adapterID": "r16"})),
        request("launch", json!({"program": "main.rc"})),
        request("setBreakpoints", breakpoints),
        request("configurationDone", Value::Null),
        request("continue", json!({"threadId": 1})),
        request("disconnect", json!({})),
    ];
    assert_eq!(
        outline(&folder, &requests),
        "initialize launch initialized setBreakpoints configurationDone stopped continue output \
         exited terminated disconnect"
    );
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_is_served() {
    let folder = Folder::with(&[("main.rc", "int main(void) {}"), ("bad.rc", "int main(")]);
    let launch = || request("launch", json!({"program": "main.rc"}));
    let deep = "[".repeat(100_000);
    for (broken, before, after) in [
        (framed("{not json"), "!", "!"),
        (framed("[1, 2]"), "!", "!"),
        (framed(&deep), "!", "!"),
        (
            framed(r#"{"type": "request", "command": "next"}"#),
            "next!",
            "next!",
        ),
        ("Content-Length: many\r\n\r\n".into(), "!", "!"),
        ("Content-Length: 99999999999\r\n\r\n".into(), "!", "!"),
        (
            "Content-Length: 2\r\n\r\n{\"too\": \"long\"}".into(),
            "!",
            "!",
        ),
        (request("fly", json!({})), "fly!", "fly!"),
        (
            request("launch", json!({"program": 7})),
            "launch!",
            "launch!",
        ),
        (
            request("launch", json!({"program": "bad.rc"})),
            "launch! output",
            "launch!",
        ),
        (
            request("scopes", json!({"frameId": 99})),
            "scopes!",
            "scopes!",
        ),
        (
            request("variables", json!({"variablesReference": -1})),
            "variables!",
            "variables!",
        ),
        (
            request("evaluate", json!({"expression": "(("})),
            "evaluate!",
            "evaluate!",
        ),
    ] {
        let requests = [
            broken.clone(),
            launch(),
            broken,
            request("threads", Value::Null),
        ];
        assert_eq!(
            outline(&folder, &requests),
            format!("{before} launch initialized {after} threads")
        );
    }
}
