using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// A family's loss on one set of weights and offsets: half the mean deviance. The solver's η stands for the score
/// <see cref="Centre"/> + offset + <see cref="Scale"/> × η, which keeps float32 accurate whatever the label's units.
/// </summary>
internal abstract class Loss(int paddedRows) : IDisposable
{
    /// <summary>
    /// The least curvature of a row, over its weight. It bounds Newton steps where the fit saturates.
    /// </summary>
    protected const float CurvatureFloor = 1e-10f;

    public double Centre { get; protected init; }

    /// <summary>The loss is in units of its square, and λ in units of it.</summary>
    public double Scale { get; protected init; } = 1;

    /// <summary>
    /// Whether the rows hold nothing to learn from, such as one class or no events. The model is then
    /// <see cref="Centre"/>.
    /// </summary>
    public bool IsDegenerate { get; protected init; }

    public virtual bool HasIntercept => true;

    /// <summary>Whether the loss is a sum over rows.</summary>
    public virtual bool IsSeparable => true;

    public virtual bool IsQuadratic => false;

    /// <summary>The trace of the Hessian in η at the last <see cref="Evaluate"/>.</summary>
    public double TotalCurvature { get; protected set; } = 1;

    /// <summary>
    /// Is added to the curvature of an unpenalised column. Without an intercept to take up the rounding in the sum of
    /// the residuals, a coefficient that the data do not bound would follow that rounding for ever.
    /// </summary>
    public double UnpenalisedDamping => HasIntercept ? 0 : 1e-6 * TotalCurvature;

    /// <summary>The diagonal of the Hessian in η at the last <see cref="HoldCurvature"/>.</summary>
    public RowVector Curvature { get; protected init; }

    protected RowScratch Scratch { get; } = new(paddedRows);

    /// <summary>
    /// Some rows' part of the loss at η. <paramref name="residual"/> receives minus its derivative in η. Calls must
    /// cover all rows in order, and unless <see cref="IsSeparable"/> all at once.
    /// </summary>
    public abstract double Evaluate(RowVector eta, RowVector residual, RowRange rows);

    /// <summary>Fixes the Hessian at the η of the last <see cref="Evaluate"/>, until this is called again.</summary>
    public abstract void HoldCurvature(RowVector eta);

    /// <summary>result = H x, for the held Hessian.</summary>
    public virtual void ApplyCurvature(RowVector x, RowVector result) =>
        VectorKernels.Multiply<float>(x.Span, Curvature.Span, result.Span);

    public void Dispose() => Scratch.Dispose();
}
