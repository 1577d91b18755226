using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Genomics;

namespace Microsoft.ML.UniLasso.Cli.Plink;

/// <summary>Each sample's ids, genetic score and predictions.</summary>
/// <param name="data">The samples.</param>
/// <param name="geneticScores">One for each.</param>
/// <param name="predictions">Null where the covariates are unknown.</param>
/// <param name="keepsIds">Whether the ids are wanted.</param>
internal sealed class PlinkRows(PlinkData data, double[] geneticScores, Predictions? predictions, bool keepsIds)
    : IScoredRows
{
    public IReadOnlyList<string> Names { get; } =
        [.. keepsIds ? ["FID", "IID"] : Array.Empty<string>(), "genetic_score", .. predictions?.Names ?? []];

    public long RowCount => data.SampleCount;

    public IEnumerable<object?[]> ReadRows()
    {
        var samples = data.GetColumn<string>("FID").Zip(data.GetColumn<string>("IID"), geneticScores);
        foreach (var (family, individual, score) in samples)
        {
            predictions?.MoveNext();
            object?[] ids = keepsIds ? [family, individual] : [];
            yield return [.. ids, (float)score, .. predictions?.Values ?? []];
        }
    }

    public void Dispose() => predictions?.Dispose();
}
