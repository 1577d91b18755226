using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Families.Cox;
using Microsoft.ML.UniLasso.Families.Glm;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Binds a family to the labels. A new family is added here.</summary>
internal static class FamilyFactory
{
    public static Family Create(
        UniLassoFamily kind, double[] labels, SurvivalOutcomes? survival, TieMethod ties) => kind switch
        {
            UniLassoFamily.Gaussian => new Gaussian(labels),
            UniLassoFamily.Binomial => new Binomial(labels),
            UniLassoFamily.Poisson => new Poisson(labels),
            _ => new CoxFamily(new RiskOrder(survival!, ties)),
        };
}
