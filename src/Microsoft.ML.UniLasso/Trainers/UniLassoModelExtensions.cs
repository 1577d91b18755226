using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Microsoft.ML.UniLasso;
using Microsoft.ML.UniLasso.Persistence;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML;

/// <summary>
/// Finds the report in a fitted or loaded model, and moves a model along its path. A model may be any nesting of
/// chains; where it has several uniLasso steps, the last one counts.
/// </summary>
public static class UniLassoModelExtensions
{
    /// <summary>The report of a regression, binary or survival model.</summary>
    /// <param name="model">A fitted or loaded model.</param>
    /// <exception cref="InvalidOperationException">The model carries no report, or is multiclass.</exception>
    /// <exception cref="InvalidDataException">The saved report is damaged, or of a newer version.</exception>
    public static UniLassoReport GetUniLassoReport(this ITransformer model) =>
        model.GetUniLassoReports() is [{ ClassName: null } report]
            ? report
            : throw new InvalidOperationException(
                "A multiclass model has one report for each class. Call GetUniLassoReports instead.");

    /// <summary>
    /// One report for each class of a multiclass model, in the order of <c>Score</c>; for any other model, its one
    /// report.
    /// </summary>
    /// <param name="model">A fitted or loaded model.</param>
    /// <exception cref="InvalidOperationException">The model carries no report.</exception>
    /// <exception cref="InvalidDataException">The saved report is damaged, or of a newer version.</exception>
    public static IReadOnlyList<UniLassoReport> GetUniLassoReports(this ITransformer model) =>
        model.TryGetUniLassoReports(out IReadOnlyList<UniLassoReport>? reports) ? reports : throw NoReport();

    /// <summary>
    /// Gets what <see cref="GetUniLassoReports"/> would, or returns false if the model carries no report.
    /// </summary>
    /// <param name="model">Any model.</param>
    /// <param name="reports">The reports, or null.</param>
    /// <exception cref="InvalidDataException">The saved report is damaged, or of a newer version.</exception>
    public static bool TryGetUniLassoReports(
        this ITransformer model, [NotNullWhen(true)] out IReadOnlyList<UniLassoReport>? reports)
    {
        ArgumentNullException.ThrowIfNull(model);
        reports = FittedModels.FindLast(Chains.Flatten(model), tempFolder: null)?.Model.Reports;
        return reports is not null;
    }

    /// <summary>
    /// A copy of the model that scores with another point of <see cref="UniLassoReport.Path"/>. Nothing is refitted.
    /// </summary>
    /// <typeparam name="TModel">The model's type, which the copy keeps.</typeparam>
    /// <param name="catalog">The context's model operations.</param>
    /// <param name="model">A fitted or loaded model, which stays as it is.</param>
    /// <param name="pathIndex">The point; in a multiclass model, that of every class.</param>
    public static TModel SelectUniLassoLambda<TModel>(this ModelOperationsCatalog catalog, TModel model, int pathIndex)
        where TModel : class, ITransformer => catalog.SelectUniLassoLambda(model, _ => pathIndex);

    /// <summary>
    /// A copy of the model that scores with another point of <see cref="UniLassoReport.Path"/>. Nothing is refitted.
    /// </summary>
    /// <typeparam name="TModel">The model's type, which the copy keeps.</typeparam>
    /// <param name="catalog">The context's model operations.</param>
    /// <param name="model">A fitted or loaded model, which stays as it is.</param>
    /// <param name="pathIndex">
    /// Chooses the point from the report, or from each class's: <c>r => r.OneStandardErrorIndex</c>.
    /// </param>
    public static TModel SelectUniLassoLambda<TModel>(
        this ModelOperationsCatalog catalog, TModel model, Func<UniLassoReport, int> pathIndex)
        where TModel : class, ITransformer
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(pathIndex);
        string? tempFolder = MLEnvironment.Of(catalog).TempFolder;
        ITransformer[] steps = Chains.Flatten(model);
        (int position, FittedModel fitted) = FittedModels.FindLast(steps, tempFolder) ?? throw NoReport();

        int[] indices = [.. fitted.Reports.Select(report => CheckIndex(report, pathIndex(report)))];
        UniLassoReport[] reports = UniLassoReport.Select(fitted.Reports, indices);
        ITransformer[] rebuilt = Chains.Flatten(StockTransformers.Build(
            fitted with { Reports = reports.AsReadOnly() }, SharedContext.For(tempFolder)));

        // A survival model's horizons follow its predictor, unless the user has taken them off.
        bool isWhole = steps.Skip(position).Take(rebuilt.Length).Select(step => step.GetType())
            .SequenceEqual(rebuilt.Select(step => step.GetType()));
        Array.Copy(rebuilt, 0, steps, position, isWhole ? rebuilt.Length : 1);
        return (TModel)Chains.Refill(model, new Queue<ITransformer>(steps));
    }

    private static int CheckIndex(UniLassoReport report, int pathIndex)
    {
        if (pathIndex >= 0 && pathIndex < report.Path.Count)
            return pathIndex;
        string path = report.ClassName is null ? "The path" : $"The path of class '{report.ClassName}'";
        throw new ArgumentOutOfRangeException(
            nameof(pathIndex),
            pathIndex,
            string.Create(CultureInfo.InvariantCulture, $"{path} has the points 0 to {report.Path.Count - 1}."));
    }

    private static InvalidOperationException NoReport() => new(
        "This model carries no uniLasso report. Either it has no uniLasso step, or it was saved with "
        + "EmbedReport = false, or the trainer was wrapped in ML.NET's OneVersusAll, which drops the report "
        + "(use MulticlassClassification.Trainers.UniLasso).");
}
