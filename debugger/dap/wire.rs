//! The protocol's messages: JSON, each after a `Content-Length` header.

use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};
use std::io::{self, BufRead, Read, Write};

const LENGTH_HEADER: &str = "content-length:";
/// No request comes near these, and they bound what a broken client can make the adapter keep.
const LONGEST_HEADER: u64 = 4096;
const LONGEST_MESSAGE: u64 = 16 << 20;

#[derive(Default)]
pub struct Request {
    pub seq: i64,
    pub command: String,
    pub arguments: Json,
    /// What is wrong with it as a message.
    pub flaw: Option<String>,
}

impl Request {
    fn flawed(flaw: impl Into<String>) -> Self {
        Self {
            flaw: Some(flaw.into()),
            ..Self::default()
        }
    }

    pub fn arguments<T: DeserializeOwned>(&self) -> Result<T, String> {
        let given = if self.arguments.is_null() {
            json!({})
        } else {
            self.arguments.clone()
        };
        serde_json::from_value(given).map_err(|error| format!("bad arguments: {error}"))
    }
}

/// `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Request> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input
            .take(LONGEST_HEADER)
            .read_until(b'\n', &mut line)
            .ok()?
            == 0
        {
            return has_header.then(|| Request::flawed("the input ends inside a header"));
        }
        let line = String::from_utf8_lossy(&line).to_lowercase();
        // What is left of a message with a wrong length may come before the next header.
        match line.rsplit_once(LENGTH_HEADER) {
            Some((_, digits)) => length = digits.trim().parse::<u64>().ok(),
            None if line.trim().is_empty() && has_header => break,
            None => {}
        }
        has_header |= !line.trim().is_empty();
    }
    let Some(length) = length.filter(|&length| length <= LONGEST_MESSAGE) else {
        let wanted = format!("a `Content-Length` of at most {LONGEST_MESSAGE}");
        return Some(Request::flawed(format!("a message needs {wanted}")));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(parse(&body))
}

fn parse(body: &[u8]) -> Request {
    let message: Json = match serde_json::from_slice(body) {
        Ok(message) => message,
        Err(error) => return Request::flawed(format!("the message is not JSON: {error}")),
    };
    let (seq, command) = (message["seq"].as_i64(), message["command"].as_str());
    let is_whole = message["type"] == "request" && seq.is_some() && command.is_some();
    Request {
        seq: seq.unwrap_or(0),
        command: command.unwrap_or_default().into(),
        arguments: message["arguments"].clone(),
        flaw: (!is_whole)
            .then(|| "a request needs `seq`, `command` and the `type` \"request\"".into()),
    }
}

/// The adapter's end of the connection.
pub struct Wire<'w> {
    output: &'w mut dyn Write,
    sent: u64,
    /// Each waits for the response to the request that caused it.
    events: Vec<Json>,
}

impl<'w> Wire<'w> {
    pub fn new(output: &'w mut dyn Write) -> Self {
        Self {
            output,
            sent: 0,
            events: Vec::new(),
        }
    }

    pub fn event(&mut self, name: &str, body: Json) {
        self.events
            .push(json!({"type": "event", "event": name, "body": body}));
    }

    pub fn print(&mut self, category: &str, text: &str) {
        if !text.is_empty() {
            self.event("output", json!({"category": category, "output": text}));
        }
    }

    pub fn respond(&mut self, request: &Request, result: Result<Json, String>) -> io::Result<()> {
        let mut response = json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": result.is_ok(),
        });
        response["body"] = result.unwrap_or_else(|problem| {
            response["message"] = problem.as_str().into();
            // Braces in a format name its variables, so the text is one of those.
            json!({"error": {"id": 1, "format": "{_text}", "variables": {"_text": problem}}})
        });
        self.send(response)?;
        self.flush()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        for event in std::mem::take(&mut self.events) {
            self.send(event)?;
        }
        self.output.flush()
    }

    fn send(&mut self, mut message: Json) -> io::Result<()> {
        self.sent += 1;
        message["seq"] = self.sent.into();
        let text = message.to_string();
        write!(self.output, "Content-Length: {}\r\n\r\n{text}", text.len())
    }
}
