using Microsoft.ML.UniLasso.Cli.Models;
using static Microsoft.ML.UniLasso.Cli.Wording;
using Kind = Microsoft.ML.UniLasso.UniLassoWarningKind;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>
/// Words a warning of the library, from its kind and data, for someone who has a file and flags. The library's finding
/// stands where it is plain. Its advice names options of a program, and is never shown.
/// </summary>
/// <param name="warning">The warning.</param>
/// <param name="report">The fit that gave it.</param>
/// <param name="manifest">What the tool knows of the file.</param>
/// <param name="features">The column of each feature; empty if they do not come from a table.</param>
internal sealed class WarningText(UniLassoWarning warning, UniLassoReport report, Manifest manifest, Slot[] features)
{
    private const int MostNamed = 3;

    private readonly ColumnDecision[] _columns = features.Length == 0
        ? []
        : [.. warning.Features.Select(slot => features[slot].Column).DistinctBy(column => column.Name)];

    private bool IsUniReg => report.Method == UniLassoMethod.UniReg;

    private long FeatureCount => (long)warning.Figures["features"];

    private string Features => string.Join(", ", warning.Features.Take(MostNamed).Select(NameOf))
        + (FeatureCount > MostNamed ? $" and {FeatureCount - MostNamed} more" : "");

    private string Weights =>
        Quote(manifest.Columns.FirstOrDefault(column => column.Use == ColumnUse.Weights)?.Name ?? "");

    /// <summary>Null if the warning would tell a user of the tool nothing new.</summary>
    public string? Word() => IsNoise() ? null : $"{Finding()} {Advice()}".TrimEnd();

    private bool IsNoise() => warning.Kind switch
    {
        Kind.ConstantFeatures or Kind.FeaturesSeenOnce =>
            _columns.Length > 0 && _columns.All(column => column.Use == ColumnUse.Text),
        Kind.Separation => report.WarningDetails.Any(other => other.Kind == Kind.UnboundedCoefficients),
        _ => false,
    };

    private string Finding() => warning.Kind switch
    {
        Kind.ConstantLabel => "The label is constant, so the model is that constant.",
        Kind.DominantWeight => "One row has over half of the weight, so the model rests on that row.",
        Kind.WeightsLookLikeCounts => $"The weights in {Weights} look like counts of identical rows. "
            + "As weights, each row is left out with all that it stands for, which can hide every effect.",
        Kind.ConstantFeatures => LeftOut("for being the same in every row"),
        Kind.FeaturesSeenOnce => LeftOut("for being the same in all rows but one"),
        Kind.FeaturesWithoutScore => LeftOut("that --external-scores has no score for"),
        Kind.DominatedFeatures => LeftOut("for having one value far from all others"),
        Kind.LargeMean => $"The values of {Features} differ only in their last digits, of which a model keeps seven.",
        Kind.NotConverged => $"The fit did not converge for {Count((long)warning.Figures["lambdas"], "value")} of "
            + "lambda, so its coefficients may be inexact.",
        Kind.RareClass => $"The {(manifest.Task == TaskKind.Survival ? "event" : "rarer class")} has only "
            + $"{Count((long)warning.Figures["rows"], "row")}, so the model and its accuracy are unreliable.",
        Kind.Separation => "The features separate the rows almost perfectly, so the data do not bound the "
            + "coefficients, and probabilities are overconfident.",
        Kind.UnboundedCoefficients => $"The data do not bound the size of the effect of {Features}: some values "
            + "always go with one outcome.",
        Kind.PossibleLeak when _columns.Length > 0 =>
            $"The label is predicted almost perfectly, mainly from {List([.. _columns.Select(each => each.Name)])}.",
        Kind.SignConstraintCostly => "Another model would predict better, because some features matter only together "
            + $"with others: {Errors("errorWithFreeSigns", "error")}.",
        Kind.LeaveOneOutTooNoisy => "The model rests on each feature's plain fit, which predicts better here than the "
            + $"method's usual leave-one-out fit: {Errors("error", "errorWithLeaveOneOut")}.",
        _ => warning.Finding,
    };

    private string Advice() => warning.Kind switch
    {
        Kind.MetricUndefined or Kind.RareClass => "Add rows, or pass a smaller --folds.",
        Kind.DominantWeight => "Check or cap the weights.",
        Kind.WeightsLookLikeCounts => $"If they are counts, pass --counts {Weights} in place of --weights.",
        Kind.DominatedFeatures => "Correct that value, or name it with --missing if it stands for a missing one.",
        Kind.LargeMean => "Subtract a constant in the file. If the numbers are codes, pass --categorical.",
        Kind.OptimisticError => "Pass --cv both-stages.",
        Kind.Separation => "Check that no column gives the label away.",
        Kind.UnboundedCoefficients => "Quote only the direction.",
        Kind.PossibleLeak => "A column that is computed from the label, or known only afterwards, would leak it. "
            + $"If that is so, leave it out{IgnoreFlag()}.",
        Kind.SignConstraintCostly =>
            $"Pass --auto-polish{(IsUniReg ? " in place of --method unireg" : "")}, which lets signs change.",
        Kind.ExactFit or Kind.WorseThanFeatureless when IsUniReg => "Leave out --method unireg, to have a penalty.",
        Kind.ExactFit or Kind.WorseThanFeatureless => "Pass --selection 1se, add rows, or look for outliers.",
        Kind.NeverAtRisk => "To keep such a row, put its entry slightly earlier.",
        Kind.StartStopWithoutKey => "Name the column of the subjects' ids with --group.",
        Kind.LeaveOneOutTooNoisy => "Nothing needs doing.",
        Kind.NoClearSignal => "Treat them as leads to confirm on more rows.",
        _ => "",
    };

    private string NameOf(int slot) => Quote(report.FeatureNames[slot]);

    private string LeftOut(string reason) => $"Left out {Count(FeatureCount, "feature")} {reason}: {Features}.";

    /// <summary>No flag is offered that would leave nothing to predict from.</summary>
    private string IgnoreFlag() => _columns.Length < manifest.Columns.Count(column => column.IsFeature)
        ? $" (--ignore '{string.Join(',', _columns.Select(column => column.Name))}')"
        : "";

    /// <summary>Two of the warning's errors, in the terms of the table of accuracy where it has them.</summary>
    private string Errors(string better, string worse)
    {
        (string Name, Func<double, double> Of) measure = report.Family switch
        {
            UniLassoFamily.Gaussian => ("RMSE", Math.Sqrt),
            UniLassoFamily.Binomial => ("log loss", deviance => deviance / 2),
            _ => ("deviance", deviance => deviance),
        };
        return $"{measure.Name} {Figure(measure.Of(warning.Figures[better]))} against "
            + Figure(measure.Of(warning.Figures[worse]));
    }
}
