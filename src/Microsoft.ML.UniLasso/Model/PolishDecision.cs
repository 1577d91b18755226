using static System.FormattableString;

namespace Microsoft.ML.UniLasso;

/// <summary>
/// What <see cref="UniLassoOptions.AutoPolish"/> chose, and why. The errors are cross-validated on the same folds, in
/// the report's <see cref="UniLassoReport.Metric"/>.
/// </summary>
public sealed class PolishDecision
{
    /// <summary>A gain of fewer standard errors than this may be noise.</summary>
    internal const double StandardErrorsNeeded = 1.5;

    internal PolishDecision(
        bool isPolished, double errorWithoutPolish, double errorWithPolish, double gainStandardError)
    {
        IsPolished = isPolished;
        ErrorWithoutPolish = errorWithoutPolish;
        ErrorWithPolish = errorWithPolish;
        GainStandardError = gainStandardError;
    }

    /// <summary>Whether the model is the polished one.</summary>
    public bool IsPolished { get; }

    /// <summary>The error of plain uniLasso.</summary>
    public double ErrorWithoutPolish { get; }

    /// <summary>The error with the polish.</summary>
    public double ErrorWithPolish { get; }

    /// <summary>The standard error of the difference between the two, taken fold by fold.</summary>
    public double GainStandardError { get; }

    /// <summary>The choice and its reason, in a sentence.</summary>
    public override string ToString()
    {
        double gain = ErrorWithoutPolish - ErrorWithPolish;
        string figures = Invariant($"from {ErrorWithoutPolish:G4} to {ErrorWithPolish:G4}");
        if (IsPolished)
            return $"Polished, because that lowers the held-out error {figures}.";
        if (gain <= 0)
            return "Not polished, because that does not lower the held-out error.";
        string reason = gain > StandardErrorsNeeded * GainStandardError ? "too little to matter" : "within its noise";
        return $"Not polished, because the gain in held-out error, {figures}, is {reason}.";
    }
}
