using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>A way to minimise the quadratic model of the objective over the working set.</summary>
internal interface IStep : IDisposable
{
    /// <summary>Moves the state's coefficients towards that minimum.</summary>
    StepResult Take(in StepRequest request);
}

/// <param name="Eta">The current fit.</param>
/// <param name="Residual">The residual there.</param>
/// <param name="Iteration">The steps already taken at this λ.</param>
/// <param name="WasShortened">Whether the last step overshot.</param>
/// <param name="NegligibleGain">The gain below which the λ counts as converged.</param>
internal readonly record struct StepRequest(
    RowVector Eta, RowVector Residual, int Iteration, bool WasShortened, double NegligibleGain);

/// <param name="Gain">The fall in the objective that the model predicts.</param>
/// <param name="IsComplete">False if something that might gain more was put off to the next step.</param>
internal readonly record struct StepResult(double Gain, bool IsComplete);
