namespace Microsoft.ML.UniLasso.Cli;

/// <summary>The exit codes, which scripts rely on.</summary>
internal enum ExitCode
{
    Success = 0,
    Failure = 1,
    Usage = 2,
    Cancelled = 130,
}

/// <summary>A failure that the user can mend. The message names the cause and the remedy.</summary>
internal sealed class ToolException(string message, ExitCode code = ExitCode.Failure) : Exception(message)
{
    public ExitCode Code { get; } = code;

    public static ToolException Usage(string message) => new(message, ExitCode.Usage);
}
