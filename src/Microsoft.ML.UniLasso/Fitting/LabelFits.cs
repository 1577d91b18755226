using Microsoft.ML.UniLasso.Accuracy;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>From the rows to reports: the way into this layer.</summary>
internal static class LabelFits
{
    /// <summary>One report, or in multiclass one for each class against the rest.</summary>
    public static IReadOnlyList<UniLassoReport> Fit(TrainingData data, DesignSettings settings, FitContext context)
    {
        var heldOut = new HeldOutRows(data.Folds);
        if (!context.Request.IsMulticlass)
        {
            (UniLassoReport report, _) = new ModelFit(data, data.Labels, settings, context).Run(heldOut);
            return [report];
        }

        var reports = new UniLassoReport[data.ClassNames.Length];
        var scoredRows = new ScoredRows?[reports.Length];
        for (int index = 0; index < reports.Length; index++)
        {
            double[] isInClass = new double[data.Labels.Length];
            for (int row = 0; row < data.Features.RowCount; row++)
                isInClass[row] = data.Labels[row] == index ? 1 : 0;
            var fit = new ModelFit(data, isInClass, settings, context) { ClassName = data.ClassNames[index] };
            (reports[index], scoredRows[index]) = fit.Run(heldOut);
            ClassReports.ShareDeviations(reports[0], reports[index]);
        }

        if (data.Folds.Count > 0)
            UniLassoReport.SetMulticlassAccuracy(reports, HeldOutAccuracy.MeasureClasses(scoredRows!, data.ClassNames));
        return reports;
    }

    /// <summary>Stage 1 alone.</summary>
    public static (FeatureTable Table, IReadOnlyList<UniLassoWarning> Warnings) FitUnivariate(
        TrainingData data, DesignSettings settings, FitContext context)
    {
        Response response = data.ToResponse(data.Labels, settings.Roles, context.Request);
        FeatureSummary summary = DesignBuilder.Summarise(
            data.Features,
            new DesignRequest(data.Features, response, settings, context),
            context.Begin(UniLassoStage.UnivariateFits, data.Names.Count));
        var warnings = new FitWarnings(data);
        new DataChecks(data, context.Request, warnings).Check(data.Labels, summary);
        return (summary.ToTable(data, settings.Roles), warnings.ToList());
    }
}
