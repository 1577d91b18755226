namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Reads F back out of the store that stage 2 works on.</summary>
internal static class StoredColumns
{
    /// <summary>Each feature's column, in the input's order of rows and the label's units; null for one that is left out.</summary>
    public static double[][] Of(Dataset dataset, Route route, Action<UniLassoOptions>? configure = null)
    {
        TrainingRequest request = dataset.Request(route, configure);
        var context = new FitContext(request);
        IDataView view = dataset.ToDataView();
        using TrainingData data = new DataReader(new TrainingColumns(view.Schema, request), context).Read(view);
        var family = Family.Create(request.Family, data.Labels, data.Events);
        using Design design = new DesignBuilder(data.Features, family, Response.Normalise(data.Weights), Recipe.For(request, data.Names), request.Options)
            .Build(context.Memory, mayOverwrite: false, context.Workers);
        using var scratch = new RowScratch(data.Features.PaddedRows);
        RowVector stored = scratch.Rent();
        return [.. Enumerable.Range(0, dataset.FeatureCount).Select(Read)];

        double[] Read(int j)
        {
            if (double.IsInfinity(design.Penalties[j]))
                return null!;
            design.Columns.Combine([j], [1.0], design.Columns.AllRows, stored);
            double level = design.Summary.Intercepts[j] + design.Summary.Slopes[j] * design.Summary.Means[j];
            double[] column = new double[dataset.RowCount];
            for (int row = 0; row < column.Length; row++)
                column[data.InputPositions[row]] = level + (stored.Span[row] - design.Shifts[j]) / design.Penalties[j];
            return column;
        }
    }
}
