using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Fitting;

namespace Microsoft.ML.UniLasso.Genomics.Fitting;

/// <summary>All that stage 1 needs beside a variant's genotypes, as plain data for another process.</summary>
/// <param name="Weights">Each row's weight.</param>
/// <param name="UnitWeight">Where weights are counts, that of one row.</param>
/// <param name="Working">What the slopes are fitted to; null if none are.</param>
/// <param name="LeaveOneOut">Whether the columns are leave-one-out fits.</param>
/// <param name="Ridge">The penalty on a slope.</param>
internal sealed record StageOneRows(
    double[] Weights, double? UnitWeight, WorkingResponse? Working, bool LeaveOneOut, double Ridge)
{
    public static StageOneRows Of(DesignRequest request) => new(
        request.Response.Weights,
        request.Response.UnitWeight,
        request.Settings.FitsSlopes ? request.WorkingResponse() : null,
        request.Settings.LeaveOneOut,
        request.Context.Options.UnivariateRidge);
}
