using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>The stores and ways of solving that the library chooses between by the data's size.</summary>
public enum Route
{
    Dense,
    Sparse,
    FileBacked,
    SparseFileBacked,
    CoordinateDescent,
    SparseCoordinateDescent,
    InStep,
    MomentRows,
    Gram,
}

internal static class Routes
{
    public static TrainingRequest Apply(this Route route, TrainingRequest request)
    {
        if (route is Route.FileBacked or Route.SparseFileBacked)
            request.Options.MemoryBudget = 0;
        var limits = new SolverLimits { ReducedRowShare = 0 };
        return request with
        {
            Layout = route is Route.Sparse or Route.SparseFileBacked or Route.SparseCoordinateDescent ? FeatureLayout.Sparse : FeatureLayout.Dense,
            Limits = route switch
            {
                Route.CoordinateDescent or Route.SparseCoordinateDescent => limits with { LargestFactor = 0 },
                Route.InStep => limits with { SharedPassValues = 0 },
                Route.MomentRows => limits with { ReducedRowShare = double.PositiveInfinity },
                Route.Gram => limits with { GramCoefficients = 0 },
                _ => limits,
            },
        };
    }
}
