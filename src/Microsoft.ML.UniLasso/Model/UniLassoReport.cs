using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso;

/// <summary>
/// All that a fit found: the chosen model, the path it was chosen from, and each feature's own effect.
/// </summary>
public sealed class UniLassoReport
{
    private readonly SlotSet _leftOutFeatures = SlotSet.Empty;
    private bool _isFittedModel = true;

    internal UniLassoReport(FeatureTable features, UniLassoPathPoint[] path, int selectedIndex)
    {
        Features = features;
        Path = Array.AsReadOnly(path);
        SelectedIndex = selectedIndex;
        FittedIndex = selectedIndex;
    }

    /// <summary>The loss that was minimised.</summary>
    public UniLassoFamily Family { get; internal init; }

    /// <summary>The way the model was fitted.</summary>
    public UniLassoMethod Method { get; internal init; }

    /// <summary>In a multiclass model, the class that this report sets against the rest; otherwise null.</summary>
    public string? ClassName { get; internal init; }

    /// <summary>The number of rows that were fitted.</summary>
    public long RowCount { get; internal init; }

    /// <summary>The number of rows that were skipped for a missing label or feature.</summary>
    public long SkippedRowCount { get; internal init; }

    /// <summary>
    /// How well the folds' models predicted their held-out rows at the fitted λ; in a multiclass model, for this class
    /// against the rest. It is null without cross-validation, once another point of the path has been selected, and in
    /// a model that release 1.0 saved.
    /// </summary>
    public UniLassoAccuracy? Accuracy => SelectedIndex == FittedIndex ? FittedAccuracy : null;

    /// <summary>
    /// The accuracy of a multiclass model as a whole, which is the same in every class's report. It is null for other
    /// models, and whenever any class's <see cref="Accuracy"/> is.
    /// </summary>
    public UniLassoAccuracy? MulticlassAccuracy => _isFittedModel ? FittedMulticlassAccuracy : null;

    /// <summary>The chosen penalty.</summary>
    public double Lambda => Path[SelectedIndex].Lambda;

    /// <summary>The chosen model's intercept.</summary>
    public double Intercept => Path[SelectedIndex].Intercept;

    /// <summary>The chosen model's features, by ascending index.</summary>
    public IReadOnlyList<UniLassoCoefficient> Coefficients => Path[SelectedIndex].Coefficients;

    /// <summary>The coefficients that oppose their feature's own effect.</summary>
    public IReadOnlyList<UniLassoCoefficient> SignFlips =>
        Array.AsReadOnly(Coefficients.Where(c => c.IsSignFlipped).ToArray());

    /// <summary>The name of every feature.</summary>
    public IReadOnlyList<string> FeatureNames => Features.Names;

    /// <summary>The slope of every feature's own model; 0 for one that was left out.</summary>
    public IReadOnlyList<double> UnivariateSlopes => Features.Slopes;

    /// <summary>The intercept of every feature's own model.</summary>
    public IReadOnlyList<double> UnivariateIntercepts => Features.Intercepts;

    /// <summary>
    /// Every feature's weighted standard deviation in the training rows. Times a coefficient, it makes effects
    /// comparable.
    /// </summary>
    public IReadOnlyList<double> FeatureStandardDeviations => Features.StandardDeviations;

    /// <summary>
    /// The indices of all features that were left out. <see cref="Warnings"/> says why, and names the first few.
    /// </summary>
    public IReadOnlyList<int> LeftOutFeatures
    {
        get => _leftOutFeatures;
        internal init => _leftOutFeatures = SlotSet.Of(value);
    }

    /// <summary>
    /// The models from the largest λ down. A polished path has uniLasso's up to its chosen λ, then the polish's.
    /// </summary>
    public IReadOnlyList<UniLassoPathPoint> Path { get; }

    /// <summary>The point of <see cref="Path"/> that the model scores with.</summary>
    public int SelectedIndex { get; private set; }

    /// <summary>The point with the least cross-validation error; without cross-validation, the last.</summary>
    public int MinimumErrorIndex { get; internal init; }

    /// <summary>The first point within one standard error of that; without cross-validation, the last.</summary>
    public int OneStandardErrorIndex { get; internal init; }

    /// <summary>What was redone inside each fold.</summary>
    public CrossValidationScheme CrossValidation { get; internal init; }

    /// <summary>The error that cross-validation measured.</summary>
    public CrossValidationMetric Metric { get; internal init; }

    /// <summary>The number of folds; 0 without cross-validation.</summary>
    public int NumberOfFolds { get; internal init; }

    /// <summary>The uniLasso fit that a polished model started from; null if the model is not polished.</summary>
    public UniLassoReport? Unpolished { get; internal init; }

    /// <summary>What <see cref="UniLassoOptions.AutoPolish"/> chose; null if it was not asked to.</summary>
    public PolishDecision? PolishDecision { get; internal init; }

    /// <summary>The slots of the covariates, ascending. One that the others determine has no coefficient.</summary>
    public IReadOnlyList<int> Covariates => Array.AsReadOnly(Features.Covariates);

    /// <summary>The slot of the offset; null if there is none.</summary>
    public int? OffsetFeature => Features.Offset;

    /// <summary>
    /// uniReg's bootstrap intervals, if asked for: those of λ = 0. A feature that no resample selected is not listed:
    /// its interval is [0, 0].
    /// </summary>
    public IReadOnlyList<UniLassoInterval> Intervals { get; internal init; } = [];

    /// <summary>The coverage of <see cref="Intervals"/>; null if they were not asked for.</summary>
    public double? ConfidenceLevel { get; internal init; }

    /// <summary>What was skipped, left out or changed, and what to do about it.</summary>
    public IReadOnlyList<string> Warnings => WarningDetails.Select(warning => $"{warning}").ToArray().AsReadOnly();

    /// <summary>The same warnings, each with its kind and its data.</summary>
    public IReadOnlyList<UniLassoWarning> WarningDetails { get; internal init; } = [];

    /// <summary>
    /// The baseline hazard of a survival model without strata; otherwise null. The point that the fit chose has a step
    /// at every event time. With many event times, the other points of the path have steps at a subset, and are exact
    /// there and at the horizons.
    /// </summary>
    public BaselineHazard? BaselineHazard => Survival is { Strata: null } ? Hazard(0) : null;

    /// <summary>The names of a survival model's strata: their values as text. Empty without strata.</summary>
    public IReadOnlyList<string> Strata => Array.AsReadOnly(Survival?.Strata?.Names ?? []);

    /// <summary>The column that held the <see cref="Strata"/>, or null.</summary>
    public string? StrataColumnName => Survival?.Strata?.Name;

    /// <summary>The column that held a survival model's entry times, or null.</summary>
    public string? EntryTimeColumnName => Survival?.EntryTimeColumnName;

    /// <summary>How a survival model treated tied events; null for any other model.</summary>
    public TieMethod? Ties => Survival?.Ties;

    internal FeatureTable Features { get; }

    /// <summary>The point that the fit chose, whichever is selected now.</summary>
    internal int FittedIndex { get; }

    internal UniLassoAccuracy? FittedAccuracy { get; set; }

    internal UniLassoAccuracy? FittedMulticlassAccuracy { get; private set; }

    /// <summary>The intercept and any offset alone, fitted to all rows; null if release 1.0 saved the model.</summary>
    internal LinearModel? FeaturelessModel { get; init; }

    /// <summary>The same with the covariates; null without any.</summary>
    internal LinearModel? CovariateModel { get; init; }

    internal SurvivalTable? Survival { get; init; }

    /// <summary>The survival curve of a row.</summary>
    /// <param name="score">The row's <c>Score</c>; 0 is a row at the training means.</param>
    /// <exception cref="InvalidOperationException">This is not a survival model, or it has strata.</exception>
    public SurvivalCurve GetSurvivalCurve(double score) => Curve(score, stratum: null);

    /// <summary>The survival curve of a row in a stratified model.</summary>
    /// <param name="score">The row's <c>Score</c>; 0 is a row at the training means.</param>
    /// <param name="stratum">One of <see cref="Strata"/>.</param>
    /// <exception cref="InvalidOperationException">This is not a survival model.</exception>
    /// <exception cref="ArgumentException">The model was not fitted on that stratum.</exception>
    public SurvivalCurve GetSurvivalCurve(double score, string stratum) =>
        Curve(score, stratum ?? throw new ArgumentNullException(nameof(stratum)));

    /// <summary>One stratum's <see cref="BaselineHazard"/>.</summary>
    /// <param name="stratum">One of <see cref="Strata"/>.</param>
    /// <exception cref="InvalidOperationException">This is not a survival model.</exception>
    /// <exception cref="ArgumentException">The model was not fitted on that stratum.</exception>
    public BaselineHazard GetBaselineHazard(string stratum) =>
        Hazard(RequireSurvival().FindStratum(stratum ?? throw new ArgumentNullException(nameof(stratum))));

    /// <summary>
    /// A summary of the fit, a table of the chosen coefficients beside their features' own slopes, and the warnings.
    /// </summary>
    public override string ToString() => ReportText.Format(this);

    /// <summary>The same fit with another point of its path chosen.</summary>
    internal UniLassoReport Select(int pathIndex)
    {
        var copy = (UniLassoReport)MemberwiseClone();
        copy.SelectedIndex = pathIndex;
        return copy;
    }

    /// <summary>The reports of one model, each with another point of its path chosen.</summary>
    internal static UniLassoReport[] Select(IReadOnlyList<UniLassoReport> reports, int[] pathIndices)
    {
        UniLassoReport[] copies = [.. reports.Zip(pathIndices, (report, index) => report.Select(index))];
        bool isFittedModel = Array.TrueForAll(copies, copy => copy.SelectedIndex == copy.FittedIndex);
        foreach (UniLassoReport copy in copies)
            copy._isFittedModel = isFittedModel;
        return copies;
    }

    /// <summary>Gives the new reports of a multiclass model its accuracy, and each that of its own class.</summary>
    internal static void SetMulticlassAccuracy(IReadOnlyList<UniLassoReport> reports, UniLassoAccuracy accuracy)
    {
        foreach ((UniLassoReport report, UniLassoAccuracy ofClass) in reports.Zip(accuracy.Classes))
            (report.FittedAccuracy, report.FittedMulticlassAccuracy) = (ofClass, accuracy);
    }

    /// <summary>The baseline hazard of the stratum with this index.</summary>
    internal BaselineHazard Hazard(int stratum) => Survival!.Hazard(stratum, SelectedIndex, Path[SelectedIndex]);

    private SurvivalCurve Curve(double score, string? stratum) =>
        new(Hazard(RequireSurvival().FindStratum(stratum)), score);

    private SurvivalTable RequireSurvival() => Survival ?? throw new InvalidOperationException(
        $"Only a survival model has survival curves; this model's family is {Family}.");
}
