namespace Microsoft.ML.UniLasso.Persistence;

internal sealed partial class ReportWriter
{
    /// <summary>All but the classes' own accuracies, which are in their reports.</summary>
    private void WriteAccuracy(UniLassoAccuracy accuracy)
    {
        WriteList(accuracy.ClassNames, WriteText);
        WriteDoubles([.. accuracy.ConfusionMatrix.SelectMany(line => line)]);
        WriteList(accuracy.Figures, figure =>
        {
            WriteText(figure.Metric.Name);
            Write(figure.Model);
            Write(figure.Featureless);
            WriteOptionalNumber(figure.CovariatesOnly);
        });
        WriteNatural(accuracy.NumberOfFolds);
        Write(accuracy.RowCount);
        if (accuracy.EventCount is { } events)
            Write(events);
        WriteList(accuracy.Calibration, bin =>
        {
            Write(bin.RowCount);
            Write(bin.Predicted);
            Write(bin.Actual);
            Write(bin.ActualStandardDeviation);
        });
        WriteList(accuracy.RocCurve, point =>
        {
            Write(point.FalsePositiveRate);
            Write(point.TruePositiveRate);
        });
        WriteList(accuracy.RiskGroups, group =>
        {
            WriteDoubles([.. group.Times]);
            WriteText(group.Name);
            Write(group.RowCount);
            Write(group.EventCount);
            WriteDoubles([.. group.SurvivalProbabilities]);
        });
    }
}
