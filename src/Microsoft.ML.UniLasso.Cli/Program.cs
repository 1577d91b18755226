using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Cli.Commands;
using Microsoft.ML.UniLasso.Cli.Output;

// The first signal lets the command stop and remove its temporary files; a second ends the process.
using var cancellation = new CancellationTokenSource();
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !cancellation.IsCancellationRequested;
    cancellation.Cancel();
}

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

// Files and pipes get UTF-8, whatever the console's code page.
TextWriter output =
    Console.IsOutputRedirected ? new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16) : Console.Out;
var terminal = new Terminal(output, Console.Error)
{
    ShowsOutput = !Console.IsOutputRedirected,
    ShowsProgress = !Console.IsErrorRedirected,
};
return (int)Tool.Run(args, terminal, cancellation.Token);
