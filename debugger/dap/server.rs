//! Reads requests, and hands each to what serves it.

use super::adapter::{Adapter, Group, Output, Reply, THREAD};
use super::requests::{Initialize, Launch};
use super::wire::{self, Request, Wire};
use crate::debugger::motion::Direction::{Backwards, Forwards};
use crate::debugger::motion::Motion;
use crate::debugger::state::Debugger;
use crate::emulator::Devices;
use crate::isa::Image;
use serde_json::{Value as Json, json};
use std::collections::{BTreeMap, VecDeque};
use std::io::{self, BufRead, Write};
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, Receiver, TryRecvError};

/// What the command does for the adapter, which opens no program's files itself.
pub trait Host {
    /// The error has the compiler's messages.
    fn load(&mut self, launch: &Launch) -> Result<Program, String>;
    fn connect(&mut self, output: Box<dyn Write>) -> Result<Devices<'static>, String>;
}

pub struct Program {
    pub image: Image,
    pub warnings: String,
}

const CAPABILITIES: [&str; 17] = [
    "supportsConfigurationDoneRequest",
    "supportsFunctionBreakpoints",
    "supportsConditionalBreakpoints",
    "supportsHitConditionalBreakpoints",
    "supportsDataBreakpoints",
    "supportsInstructionBreakpoints",
    "supportsStepBack",
    "supportsSteppingGranularity",
    "supportsEvaluateForHovers",
    "supportsSetVariable",
    "supportsSetExpression",
    "supportsValueFormattingOptions",
    "supportsCompletionsRequest",
    "supportsDisassembleRequest",
    "supportsExceptionInfoRequest",
    "supportsRestartRequest",
    "supportsTerminateRequest",
];

/// A client need not wait for `initialized`. If these come before `launch`, they wait for it.
const CONFIGURATION: [&str; 5] = [
    "setBreakpoints",
    "setFunctionBreakpoints",
    "setInstructionBreakpoints",
    "setExceptionBreakpoints",
    "configurationDone",
];

/// Serves one client, until it disconnects or its input ends.
pub fn serve(
    mut input: impl BufRead + Send + 'static,
    output: &mut dyn Write,
    host: &mut dyn Host,
) -> io::Result<()> {
    let (sender, requests) = mpsc::sync_channel(1);
    std::thread::Builder::new().spawn(move || {
        while wire::read(&mut input).is_some_and(|request| sender.send(request).is_ok()) {}
    })?;
    let mut server = Server {
        requests,
        early: VecDeque::new(),
        client: Initialize::default(),
    };
    let mut wire = Wire::new(output);
    while let Ok(request) = server.requests.recv() {
        let reply = match (request.flaw.clone(), request.command.as_str()) {
            (Some(flaw), _) => Err(flaw),
            (_, "disconnect") => return wire.respond(&request, Ok(json!({}))),
            (_, "initialize") => request.arguments().map(|it| server.initialize(it)),
            (_, "threads") => Ok(json!({"threads": []})),
            (_, "launch") => match server.launch(&request, &mut wire, host) {
                Ok(ended) => return ended,
                Err(problem) => Err(problem),
            },
            (_, "attach") => Err("there is nothing to attach to; use `launch`".into()),
            (_, command) if CONFIGURATION.contains(&command) => {
                server.early.push_back(request);
                continue;
            }
            (_, command) => Err(format!(
                "`{command}` cannot be served: no program has been launched"
            )),
        };
        wire.respond(&request, reply)?;
    }
    Ok(())
}

struct Server {
    requests: Receiver<Request>,
    early: VecDeque<Request>,
    client: Initialize,
}

impl Server {
    fn initialize(&mut self, client: Initialize) -> Json {
        self.client = client;
        CAPABILITIES.into_iter().map(|name| (name, true)).collect()
    }

    /// Unless the program cannot be loaded, this serves all the rest of the connection.
    fn launch(
        &mut self,
        request: &Request,
        wire: &mut Wire,
        host: &mut dyn Host,
    ) -> Result<io::Result<()>, String> {
        let launch: Launch = request.arguments()?;
        let program = host
            .load(&launch)
            .inspect_err(|messages| wire.print("stderr", messages))?;
        let name = launch.program.to_string_lossy().into_owned();
        let argv = std::iter::once(name).chain(launch.args.clone());
        let (output, never_interrupted) = (Output::default(), AtomicBool::new(false));
        let debugger = Debugger::new(
            &program.image,
            argv.map(String::into_bytes).collect(),
            Box::new(|_| host.connect(Box::new(output.clone()))),
            &never_interrupted,
        )?;
        wire.print("stderr", &program.warnings);
        wire.print("stderr", &debugger.opening_warning().unwrap_or_default());
        wire.event("initialized", json!({}));
        let mut adapter = Adapter {
            debugger,
            wire,
            client: self.client.clone(),
            launch,
            output: output.clone(),
            has_started: false,
            journey: None,
            exception: None,
            groups: BTreeMap::new(),
            containers: Vec::new(),
            watchable: Vec::new(),
        };
        let responded = adapter.wire.respond(request, Ok(json!({})));
        Ok(responded.and_then(|()| self.serve_program(&mut adapter)))
    }

    fn serve_program(&mut self, adapter: &mut Adapter) -> io::Result<()> {
        loop {
            adapter.run_slice();
            adapter.wire.flush()?;
            let request = match self
                .early
                .pop_front()
                .map_or_else(|| self.requests.try_recv(), Ok)
            {
                Ok(request) => request,
                Err(TryRecvError::Empty) if adapter.journey.is_some() => continue,
                Err(_) => match self.requests.recv() {
                    Ok(request) => request,
                    Err(_) => return Ok(()),
                },
            };
            let reply = request
                .flaw
                .clone()
                .map_or_else(|| dispatch(&request, adapter), Err);
            adapter.wire.respond(&request, reply)?;
            if request.command == "disconnect" {
                return Ok(());
            }
        }
    }
}

fn dispatch(request: &Request, adapter: &mut Adapter) -> Reply {
    match request.command.as_str() {
        "setBreakpoints" => adapter.set_line_breakpoints(request.arguments()?),
        "setFunctionBreakpoints" => adapter.set_breakpoints(Group::Functions, request.arguments()?),
        "setInstructionBreakpoints" => {
            adapter.set_breakpoints(Group::Instructions, request.arguments()?)
        }
        "setDataBreakpoints" => adapter.set_breakpoints(Group::Data, request.arguments()?),
        "dataBreakpointInfo" => adapter.data_breakpoint_info(request.arguments()?),
        // A fault always stops the program.
        "setExceptionBreakpoints" | "disconnect" => Ok(json!({})),

        "configurationDone" => adapter.start(),
        "restart" => adapter.restart(),
        "continue" => adapter.go(Motion::Continue, Forwards),
        "reverseContinue" => adapter.go(Motion::Continue, Backwards),
        "next" => adapter.step(Motion::Next, Forwards, request.arguments()?),
        "stepIn" => adapter.step(Motion::Step, Forwards, request.arguments()?),
        "stepBack" => adapter.step(Motion::Next, Backwards, request.arguments()?),
        "stepOut" => adapter.go(Motion::Finish, Forwards),
        "pause" => adapter.pause(),
        "terminate" => {
            adapter.terminate();
            Ok(json!({}))
        }

        "threads" => Ok(json!({"threads": [{"id": THREAD, "name": "main"}]})),
        "stackTrace" => adapter.stack_trace(request.arguments()?),
        "source" => adapter.source_text(request.arguments()?),
        "scopes" => adapter.scopes(request.arguments()?),
        "variables" => adapter.variables(request.arguments()?),
        "setVariable" => adapter.set_variable(request.arguments()?),
        "setExpression" => adapter.set_expression(request.arguments()?),
        "evaluate" => adapter.evaluate(request.arguments()?),
        "completions" => adapter.completions(request.arguments()?),
        "disassemble" => adapter.disassemble(request.arguments()?),
        "exceptionInfo" => adapter.exception_info(),

        "initialize" | "launch" | "attach" => Err("a program has been launched already".into()),
        command => Err(format!("there is no request `{command}`")),
    }
}
