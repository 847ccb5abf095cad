// Drives `r16 dap` with the client that VS Code's own adapters are tested with. The command's path is in R16.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { test } = require("node:test");
const { DebugClient } = require("@vscode/debugadapter-testsupport");

const program = path.join(__dirname, "list.rc");
const thread = { threadId: 1 };

/** Launches list.rc with one key as its input, and with a client that keeps all its output. */
async function start(context, key, launch, configure) {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "r16-dap-"));
    const input = path.join(folder, "input");
    fs.writeFileSync(input, key);
    const client = new DebugClient(process.env.R16, "dap", "r16");
    client.defaultTimeout = 30000;
    client.printed = "";
    client.on("output", (event) => {
        client.printed += event.body.output;
    });
    await client.start();
    context.after(async () => {
        await client.stop();
        fs.rmSync(folder, { recursive: true });
    });
    const initialized = client.waitForEvent("initialized");
    await client.launch({ program, input, args: ["first", "last"], ...launch });
    await initialized;
    await configure?.(client);
    return client;
}

/** Makes a request, and gives the reason, function and line of the stop that follows. */
async function stop(client, request) {
    const [event] = await Promise.all([client.waitForEvent("stopped"), request()]);
    const [top] = (await client.stackTraceRequest(thread)).body.stackFrames;
    return `${event.body.reason}: ${top.name} ${top.line}`;
}

async function children(client, variablesReference) {
    const { variables } = (await client.variablesRequest({ variablesReference })).body;
    return Object.fromEntries(variables.map((variable) => [variable.name, variable]));
}

async function scope(client, name) {
    const { scopes } = (await client.scopesRequest({ frameId: 1 })).body;
    return scopes.find((it) => it.name === name).variablesReference;
}

async function evaluate(client, expression, frameId = 1) {
    return (await client.evaluateRequest({ expression, frameId })).body.result;
}

test("a breakpoint, variables, a step back and a fault", async (context) => {
    const client = await start(context, "f", { options: ["--sanitize"] }, async (client) => {
        const breakpoints = [{ line: 20, condition: "at->value == 4" }, { line: 99 }];
        const reply = await client.setBreakpointsRequest({ source: { path: program }, breakpoints });
        assert.deepEqual(reply.body.breakpoints.map((it) => it.verified), [true, false]);
    });
    assert.equal(await stop(client, () => client.configurationDoneRequest()), "breakpoint: main 20");

    const locals = await children(client, await scope(client, "Locals"));
    assert.equal(locals.squares.value, "{1, 4, 9}");
    assert.equal((await children(client, locals.squares.variablesReference))["[2]"].value, "9");
    const node = await children(client, locals.at.variablesReference);
    assert.equal((await children(client, node.next.variablesReference)).value.evaluateName, "at->next->value");

    assert.equal(await stop(client, () => client.nextRequest(thread)), "step: main 19");
    assert.equal(await evaluate(client, "total"), "13");
    assert.equal(await stop(client, () => client.stepBackRequest(thread)), "step: main 20");
    assert.equal(await evaluate(client, "total"), "9");

    assert.equal(await stop(client, () => client.continueRequest(thread)), "exception: main 26");
    assert.match((await client.exceptionInfoRequest(thread)).body.description, /read of freed memory/);
    assert.match(client.printed, /^last f 14\nerror: /);
    assert.equal(await stop(client, () => client.stepBackRequest(thread)), "step: main 25");
    assert.equal(await stop(client, () => client.continueRequest(thread)), "exception: main 26");
    const [exited] = await Promise.all([client.waitForEvent("exited"), client.continueRequest(thread)]);
    assert.equal(exited.body.exitCode, 125);
});

test("function and data breakpoints, setting, registers and disassembly", async (context) => {
    const client = await start(context, "q", { stopOnEntry: true });
    assert.equal(await stop(client, () => client.configurationDoneRequest()), "entry: main 15");
    await client.setFunctionBreakpointsRequest({ breakpoints: [{ name: "push", hitCondition: "2" }] });
    assert.equal(await stop(client, () => client.continueRequest(thread)), "function breakpoint: push 8");
    assert.equal(await evaluate(client, "i", 2), "1");
    const variablesReference = await scope(client, "Locals");
    await client.setVariableRequest({ variablesReference, name: "value", value: "value * 10 + 0.5" });
    await client.setFunctionBreakpointsRequest({ breakpoints: [] });
    assert.equal(await stop(client, () => client.stepOutRequest(thread)), "step: main 18");

    const [top] = (await client.stackTraceRequest(thread)).body.stackFrames;
    const memoryReference = top.instructionPointerReference;
    const registers = await children(client, await scope(client, "Registers"));
    assert.equal(Number(registers.PC.value), Number(memoryReference));
    const around = { memoryReference, instructionOffset: -1, instructionCount: 2 };
    const { instructions } = (await client.disassembleRequest(around)).body;
    assert.match(instructions[0].instruction, /^CAL /);
    assert.equal(instructions[1].address, memoryReference);

    const total = { variablesReference: await scope(client, "Globals"), name: "total" };
    const { dataId } = (await client.dataBreakpointInfoRequest(total)).body;
    await client.setDataBreakpointsRequest({ breakpoints: [{ dataId, condition: "total > 9" }] });
    assert.equal(await stop(client, () => client.continueRequest(thread)), "data breakpoint: main 19");
    assert.equal(await evaluate(client, "total"), "49");
    await client.setDataBreakpointsRequest({ breakpoints: [] });

    const ending = ["exited", "terminated"].map((name) => client.waitForEvent(name));
    const [exited] = await Promise.all([...ending, client.continueRequest(thread)]);
    assert.equal(exited.body.exitCode, 7);
    assert.match(client.printed, /last q 50\n$/);
});

test("a loop that never ends can be paused, on another machine too", async (context) => {
    const client = await start(context, "w", { options: ["--target", "meme"] });
    await Promise.all([client.waitForEvent("output"), client.configurationDoneRequest()]);
    assert.equal((await client.threadsRequest()).body.threads.length, 1);
    assert.match(await stop(client, () => client.pauseRequest(thread)), /^pause: main 2[34]$/);
});
