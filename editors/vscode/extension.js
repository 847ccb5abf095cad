// Tells VS Code how to start `r16 dap`. package.json says what the debugger is called, and what it takes.

const vscode = require("vscode");

/** @type {vscode.DebugAdapterDescriptorFactory} */
const adapter = {
    createDebugAdapterDescriptor(session) {
        const command = vscode.workspace.getConfiguration("r16").get("path", "r16");
        return new vscode.DebugAdapterExecutable(command, ["dap"], { cwd: session.workspaceFolder?.uri.fsPath });
    },
};

/** @type {vscode.DebugConfigurationProvider} */
const defaults = {
    // With no launch.json, F5 debugs the file that is open.
    resolveDebugConfiguration(_folder, configuration) {
        const program = vscode.window.activeTextEditor?.document.fileName;
        return configuration.type ? configuration : { type: "r16", request: "launch", name: "r16", program };
    },
};

/** @param {vscode.ExtensionContext} context */
exports.activate = (context) => {
    context.subscriptions.push(
        vscode.debug.registerDebugAdapterDescriptorFactory("r16", adapter),
        vscode.debug.registerDebugConfigurationProvider("r16", defaults),
    );
};
