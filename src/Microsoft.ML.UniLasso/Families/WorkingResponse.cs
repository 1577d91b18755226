using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Families;

/// <summary>
/// A loss near some model's scores, as weighted least squares of a working residual z with weights v.
/// </summary>
/// <param name="Weights">v: the diagonal of the Hessian in the scores.</param>
/// <param name="Residuals">v z: minus the gradient in the scores.</param>
/// <param name="Intercept">That model's intercept.</param>
internal sealed record WorkingResponse(double[] Weights, double[] Residuals, double Intercept)
{
    /// <summary>The loss at these scores, in the label's units.</summary>
    public static WorkingResponse At(Family family, double[] weights, double[] scores, double intercept = 0)
    {
        using Loss loss = family.CreateLoss(weights, scores);
        using var scratch = new RowScratch(weights.Length);
        RowVector zero = scratch.Rent(), residual = scratch.Rent();
        loss.Evaluate(zero, residual, new RowRange(0, weights.Length));
        loss.HoldCurvature(zero);

        double[] curvatures = new double[weights.Length], residuals = new double[weights.Length];
        VectorKernels.Widen(loss.Curvature.Span, curvatures);
        VectorKernels.Widen(residual.Span, residuals);
        VectorKernels.Affine(residuals, loss.Scale, 0, residuals);
        return new WorkingResponse(curvatures, residuals, intercept);
    }
}
