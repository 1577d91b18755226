using System.Collections.ObjectModel;

namespace Microsoft.ML.UniLasso;

/// <summary>Something that a user should know about a fit, as text and as data that a program can act on.</summary>
public sealed class UniLassoWarning
{
    internal UniLassoWarning(UniLassoWarningKind kind, string finding, string advice = "")
    {
        Kind = kind;
        Finding = finding;
        Advice = advice;
    }

    /// <summary>What the warning is about. A report has at most one warning of each known kind.</summary>
    public UniLassoWarningKind Kind { get; }

    /// <summary>What was found. It names no option of this library.</summary>
    public string Finding { get; }

    /// <summary>What to do about it, in this library's terms; empty if nothing needs doing.</summary>
    public string Advice { get; }

    /// <summary>The slots of the features that <see cref="Finding"/> names: the first ten, if there are more.</summary>
    public IReadOnlyList<int> Features { get; internal init; } = [];

    /// <summary>The numbers in <see cref="Finding"/>, under the names that its <see cref="Kind"/> lists.</summary>
    public IReadOnlyDictionary<string, double> Figures { get; internal init; } =
        ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The finding, then the advice.</summary>
    public override string ToString() => Advice.Length == 0 ? Finding : $"{Finding} {Advice}";

    /// <summary>The same warning with these figures added.</summary>
    internal UniLassoWarning With(params (string Name, double Value)[] figures)
    {
        var all = new Dictionary<string, double>(Figures);
        foreach ((string name, double value) in figures)
            all[name] = value;
        return new UniLassoWarning(Kind, Finding, Advice) { Features = Features, Figures = all.AsReadOnly() };
    }
}
