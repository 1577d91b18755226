using System.Collections.ObjectModel;
using System.Globalization;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso;

/// <summary>
/// One-feature slopes from another study, which replace stage 1. They hold no rows, so a site can share them.
/// </summary>
public sealed class ExternalScores
{
    private ExternalScores(string[]? names, IEnumerable<double> slopes, IEnumerable<double>? intercepts)
    {
        ArgumentNullException.ThrowIfNull(slopes);
        Names = names?.AsReadOnly();
        Slopes = CopyFinite(slopes, names?.Length, nameof(slopes));
        Intercepts = intercepts is null ? null : CopyFinite(intercepts, Slopes.Count, nameof(intercepts));
    }

    /// <summary>The feature that each score belongs to; null if scores are matched by position.</summary>
    public IReadOnlyList<string>? Names { get; }

    /// <summary>The slope of each feature's own model.</summary>
    public IReadOnlyList<double> Slopes { get; }

    /// <summary>The intercept of each feature's own model, or null.</summary>
    public IReadOnlyList<double>? Intercepts { get; }

    /// <summary>
    /// Scores that are matched to the feature column's slot names. A feature without one is left out, with a warning.
    /// </summary>
    /// <param name="names">Distinct slot names, in any order. Letter case matters.</param>
    /// <param name="slopes">A finite slope for each name.</param>
    /// <param name="intercepts">Optionally, a finite intercept for each name.</param>
    public static ExternalScores FromNames(
        IEnumerable<string> names, IEnumerable<double> slopes, IEnumerable<double>? intercepts = null)
    {
        ArgumentNullException.ThrowIfNull(names);
        string[] copy = [.. names];
        var seen = new HashSet<string>(StringComparer.Ordinal);
        foreach (string name in copy)
        {
            if (string.IsNullOrEmpty(name))
                throw new ArgumentException(
                    "A feature name is empty. Name every score, or use FromIndices.", nameof(names));
            if (!seen.Add(name))
                throw new ArgumentException(
                    $"The feature '{name}' has more than one score. Keep one of them.", nameof(names));
        }

        return new ExternalScores(copy, slopes, intercepts);
    }

    /// <summary>Scores that are matched by position: one for every slot of the feature column.</summary>
    /// <param name="slopes">A finite slope for each slot; 0 leaves the feature out.</param>
    /// <param name="intercepts">Optionally, a finite intercept for each slot.</param>
    public static ExternalScores FromIndices(IEnumerable<double> slopes, IEnumerable<double>? intercepts = null) =>
        new(null, slopes, intercepts);

    /// <summary>
    /// Reads a CSV file with the columns <c>feature</c> (or <c>index</c>, from 0), <c>slope</c> and optionally
    /// <c>intercept</c>.
    /// </summary>
    /// <param name="path">The file. Its encoding, separator and decimal mark are detected.</param>
    /// <exception cref="InvalidDataException">
    /// The content is wrong or ambiguous; the message gives the line.
    /// </exception>
    public static ExternalScores Load(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return ScoresCsvReader.Load(path);
    }

    /// <summary>Writes a CSV file that <see cref="Load"/> reads back exactly.</summary>
    /// <param name="path">The file. An existing one is replaced only once the new one is complete.</param>
    public void Save(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ScoresCsv.Save(this, path);
    }

    /// <summary>The scores in slot order. A feature without one has slope NaN and intercept 0.</summary>
    internal (double[] Slopes, double[]? Intercepts) Resolve(FeatureNames names)
    {
        if (Names is null)
        {
            return Slopes.Count == names.Count
                ? ([.. Slopes], Intercepts?.ToArray())
                : throw new ArgumentException(string.Create(CultureInfo.InvariantCulture,
                    $"ExternalScores has {Slopes.Count} slopes, but the column '{names.ColumnName}' "
                    + $"has {names.Count} features. "
                    + $"Give one for each, or match them by name."));
        }

        const int Ambiguous = -1;
        var slots = new Dictionary<string, int>(names.Count, StringComparer.Ordinal);
        for (int slot = 0; slot < names.Count; slot++)
        {
            if (!slots.TryAdd(names[slot], slot))
                slots[names[slot]] = Ambiguous;
        }

        double[] slopes = new double[names.Count];
        double[]? intercepts = Intercepts is null ? null : new double[names.Count];
        Array.Fill(slopes, double.NaN);
        for (int i = 0; i < Names.Count; i++)
        {
            if (!slots.TryGetValue(Names[i], out int slot))
            {
                throw new ArgumentException(
                    $"ExternalScores names '{Names[i]}', which is not a feature of the column '{names.ColumnName}'. "
                    + "Rename or remove that score. "
                    + $"The features are {names.List([.. Enumerable.Range(0, names.Count)])}.");
            }

            if (slot == Ambiguous)
            {
                throw new ArgumentException(
                    $"ExternalScores names '{Names[i]}', but the column '{names.ColumnName}' has several features of "
                    + "that name. "
                    + "Rename them, or use ExternalScores.FromIndices.");
            }

            slopes[slot] = Slopes[i];
            if (intercepts is not null)
                intercepts[slot] = Intercepts![i];
        }

        return (slopes, intercepts);
    }

    private static ReadOnlyCollection<double> CopyFinite(IEnumerable<double> values, int? count, string name)
    {
        double[] copy = [.. values];
        if (count is not null && copy.Length != count)
            throw new ArgumentException(
                string.Create(CultureInfo.InvariantCulture,
                    $"There are {copy.Length} {name} for {count} features. Give one for each."), name);
        if (copy.Length == 0)
            throw new ArgumentException($"There are no {name}. Give at least one.", name);
        int bad = Array.FindIndex(copy, value => !double.IsFinite(value));
        return bad < 0
            ? copy.AsReadOnly()
            : throw new ArgumentException(string.Create(
                CultureInfo.InvariantCulture, $"{name}[{bad}] is {copy[bad]}, but all {name} must be finite."), name);
    }
}
