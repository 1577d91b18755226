namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>The library's messages name its options and columns, where the tool's user has flags and a file.</summary>
internal static class LibraryAdvice
{
    private static readonly (string Library, string Tool)[] Phrases =
    [
        ("Set CrossValidation to CrossValidationScheme.BothStages.", "Pass --cv both-stages."),
        ("set CrossValidation to None", "pass --cv none"),
        (" Raise MaximumNumberOfIterations or ConvergenceTolerance.", ""),
        ("before converting to Single", "in the file"),
        ("The label column 'Label'", "The label"),
        ("Column 'Group' has the same value", "The --group column has the same value"),
    ];

    public static string Reword(string message) =>
        Phrases.Aggregate(message, (text, phrase) => text.Replace(phrase.Library, phrase.Tool, StringComparison.Ordinal));
}
