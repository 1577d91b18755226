using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Trainers;

/// <summary>The way in for the trainers: from an <see cref="IDataView"/> to reports.</summary>
internal static class Training
{
    /// <summary>One report, or in multiclass one for each value of the key.</summary>
    public static IReadOnlyList<UniLassoReport> Fit(IDataView input, TrainingRequest request)
    {
        using var blocks = new BlockScope();
        var columns = new TrainingColumns(input.Schema, request);
        request = columns.Adjust(request);
        var context = new FitContext(request);
        DesignSettings settings = DesignSettings.For(request, columns.Names);
        using TrainingData data = new DataReader(columns, context).Read(input);
        if (!request.IsMulticlass)
            return [new ModelFit(data, data.Labels, settings, context).Run()];

        return [.. data.ClassNames.Select((name, index) =>
        {
            double[] isInClass = new double[data.Labels.Length];
            for (int row = 0; row < data.Features.RowCount; row++)
                isInClass[row] = data.Labels[row] == index ? 1 : 0;
            return new ModelFit(data, isInClass, settings, context) { ClassName = name }.Run();
        })];
    }

    /// <summary>Stage 1 alone.</summary>
    public static (FeatureTable Table, IReadOnlyList<string> Warnings) FitUnivariate(IDataView input, TrainingRequest request)
    {
        var columns = new TrainingColumns(input.Schema, request);
        request = columns.Adjust(request);
        UniLassoOptions options = request.Options.Copy();
        (options.CrossValidation, options.ExternalScores) = (CrossValidationScheme.None, null);
        request = request with { Options = options, Method = UniLassoMethod.UniLasso };
        using var blocks = new BlockScope();
        var context = new FitContext(request);
        using TrainingData data = new DataReader(columns, context).Read(input);
        var family = FamilyFactory.Create(request.Family, data.Labels, data.Events);
        DesignSettings settings = DesignSettings.For(request, data.Names);
        FeatureSummary summary = new DesignBuilder(data.Features, family, data.Weights, settings, options)
            .Summarise(context.Workers, context.Begin(UniLassoStage.UnivariateFits, data.Names.Count));
        var warnings = new FitWarnings(data, request);
        warnings.CheckData(data.Labels, summary, settings);
        return (summary.ToTable(data.Names), [.. warnings.ToList().Select(warning => $"{warning}")]);
    }
}
