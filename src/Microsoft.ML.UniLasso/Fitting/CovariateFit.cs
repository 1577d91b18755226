using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families.Glm;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>The maximum-likelihood model of the intercept, the offset and the covariates alone.</summary>
/// <param name="Model">Its coefficients, without the offset's.</param>
/// <param name="Redundant">The covariates that earlier ones determine, which it does without.</param>
/// <param name="Unbounded">Those whose coefficients would grow without end.</param>
internal sealed record CovariateFit(LinearModel Model, int[] Redundant, int[] Unbounded)
{
    public static CovariateFit Fit(FeatureMatrix features, int[] covariates, Response response, Workers workers)
    {
        if (covariates.Length == 0 && (response.Offsets is null || response.Family is not GlmFamily))
        {
            double level = response.Family is GlmFamily glm ? glm.Link(Gaussian.Mean(glm.Labels, response.Weights)) : 0;
            return new CovariateFit(new LinearModel(level, [], []), [], []);
        }

        using var newton = new CovariateNewton(features, covariates, response, workers);
        return newton.Fit();
    }
}
