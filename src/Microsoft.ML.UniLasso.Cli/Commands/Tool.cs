using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Plink;
using Microsoft.ML.UniLasso.Genomics;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>Parses the command line, runs the command, and turns any failure into one line and an exit code.</summary>
internal static class Tool
{
    public static ExitCode Run(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        MpiSession? mpi = null;
        try
        {
            if (MpiRank.IsWanted(args))
            {
                mpi = MpiRank.StartOrServe(cancellation);
                if (mpi is null)
                    return ExitCode.Success;
            }

            Invoke(args.Length == 0 ? ["--help"] : args, terminal, mpi, cancellation);
            terminal.Output.Flush();
            return ExitCode.Success;
        }
        catch (Exception error)
        {
            ToolException failure = Explain(error);
            if (cancellation.IsCancellationRequested && failure.Code != ExitCode.Cancelled)
                failure = new ToolException("Cancelled.", ExitCode.Cancelled);
            terminal.Fail(failure.Message);
            if (failure.Code == ExitCode.Cancelled || error.GetBaseException() is OperationCanceledException)
                MpiRank.KeepCodeAfterSignal(mpi, failure.Code);
            return failure.Code;
        }
        finally
        {
            mpi?.Dispose();
            CultureInfo.CurrentCulture = culture;
        }
    }

    private static void Invoke(string[] args, Terminal terminal, MpiSession? mpi, CancellationToken cancellation)
    {
        // A RootCommand would take its name from the assembly.
        var root = new CliCommand(
            "unilasso", "Sparse regression, classification and survival models from CSV, Excel and Parquet files.")
        {
            new HelpOption(),
            new VersionOption(),
            new FitCommand(terminal, mpi, cancellation),
            new CompareCommand(terminal, cancellation),
            new PredictCommand(terminal, cancellation),
            new EvaluateCommand(terminal, cancellation),
            new InspectCommand(terminal, cancellation),
            new ScoresCommand(terminal, cancellation),
        };
        var parsed =
            root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        if (parsed.Errors.Count > 0)
        {
            string problem = parsed.UnmatchedTokens is [var token, ..]
                ? $"'{token}' is not understood here."
                : parsed.Errors[0].Message;
            string command = parsed.CommandResult.Command == root ? "" : $" {parsed.CommandResult.Command.Name}";
            throw ToolException.Usage($"{problem} See 'unilasso{command} --help'.");
        }

        parsed.Invoke(new InvocationConfiguration
        {
            Output = terminal.Output,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
        });
    }

    /// <summary>ML.NET wraps what is thrown under its cursors, so the cause is the innermost exception.</summary>
    private static ToolException Explain(Exception error)
    {
        var cause = error.GetBaseException();
        return cause switch
        {
            ToolException known => known,
            OutOfMemoryException => new("Out of memory. Use fewer rows, or leave out columns with --ignore."),
            ArgumentException { ParamName: { } name } => new(cause.Message.Split($" (Parameter '{name}')")[0]),
            _ => new(cause.Message),
        };
    }
}
