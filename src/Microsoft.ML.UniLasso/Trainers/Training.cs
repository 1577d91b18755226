using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Trainers;

/// <summary>The way in for the trainers: from an <see cref="IDataView"/> to reports.</summary>
internal static class Training
{
    /// <summary>One report, or in multiclass one for each value of the key.</summary>
    public static IReadOnlyList<UniLassoReport> Fit(IDataView input, TrainingRequest request) =>
        Read(input, request, LabelFits.Fit);

    /// <summary>Stage 1 alone.</summary>
    public static (FeatureTable Table, IReadOnlyList<string> Warnings) FitUnivariate(
        IDataView input, TrainingRequest request)
    {
        UniLassoOptions options = request.Options.Copy();
        (options.CrossValidation, options.ExternalScores) = (CrossValidationScheme.None, null);
        request = request with { Options = options, Method = UniLassoMethod.UniLasso };
        (FeatureTable table, IReadOnlyList<UniLassoWarning> warnings) = Read(input, request, LabelFits.FitUnivariate);
        return (table, [.. warnings.Select(warning => $"{warning}")]);
    }

    /// <summary>
    /// Checks the request against the input, reads the rows, and frees them after <paramref name="fit"/>.
    /// </summary>
    public static T Read<T>(
        IDataView input, TrainingRequest request, Func<TrainingData, DesignSettings, FitContext, T> fit)
    {
        using var blocks = new BlockScope();
        var columns = new TrainingColumns(input.Schema, request);
        request = columns.Adjust(request);
        var context = new FitContext(request);
        var settings = DesignSettings.For(request, columns.Names, [.. input.Schema.Select(column => column.Name)]);
        using TrainingData data = new DataReader(columns, context).Read(input, settings.Roles);
        return fit(data, settings.ByFeature(data.Features.Slots), context);
    }
}
