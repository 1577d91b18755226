using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Cli.Commands;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Plink;

// The first signal lets the command stop and remove its temporary files; a second ends the process.
using var cancellation = new CancellationTokenSource();
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !cancellation.IsCancellationRequested;
    cancellation.Cancel();
}

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

bool isWatched = !MpiRank.IgnoreFalseTerminal() && !Console.IsOutputRedirected;

// Files and pipes get UTF-8, whatever the console's code page.
TextWriter output = isWatched ? Console.Out : new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
var terminal = new Terminal(output, Console.Error)
{
    ShowsOutput = isWatched,
    ShowsProgress = !Console.IsErrorRedirected,
};
return (int)Tool.Run(args, terminal, cancellation.Token);
