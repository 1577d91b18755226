using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Looks into the store that stage 2 works on.</summary>
internal static class StoredColumns
{
    /// <summary>Each feature's column of F, in the input's order of rows and the label's units.</summary>
    public static double[][] Of(Dataset dataset, Route route, Action<UniLassoOptions>? configure = null)
    {
        double[][] columns = [.. Enumerable.Range(0, dataset.FeatureCount).Select(_ => new double[dataset.RowCount])];
        Build(dataset.ToDataView(), dataset.Request(route, configure), (data, design) =>
        {
            using var scratch = new RowScratch(data.Features.PaddedRows);
            RowVector room = scratch.Rent();
            for (int j = 0; j < columns.Length; j++)
            {
                Span<float> stored = design.Columns.Expand(j, room).Span;
                double level = design.Summary.Intercepts[j] + design.Summary.Slopes[j] * design.Summary.Means[j];
                for (int row = 0; row < dataset.RowCount; row++)
                    columns[j][data.InputPositions[row]] = level + (stored[row] - design.Shifts[j]) / design.Penalty.L1[j];
            }
        });
        return columns;
    }

    /// <summary>Reads the rows and runs stage 1.</summary>
    public static void Build(IDataView view, TrainingRequest request, Action<TrainingData, Design> inspect) =>
        Training.Read(view, request, (data, settings, context) =>
        {
            Response response = data.ToResponse(data.Labels, settings.Roles, request);
            var stageOne = new DesignRequest(data.Features, response, settings, context);
            using Design design = DesignBuilder.Build(data.Features, stageOne, mayOverwrite: false, context.Workers);
            inspect(data, design);
            return design;
        });
}
