using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class ExternalScoresTests
{
    private static readonly FeatureNames s_features = new("Features", 5, ["a", "b", "", "twice", "twice"]);

    [Fact]
    public void NamesResolveToSlotsAndTheRestToNaN()
    {
        (double[] slopes, double[]? intercepts) = ExternalScores.FromNames(["Features[2]", "a"], [1, 2], [3, 4]).Resolve(s_features);

        Assert.Equal([2, double.NaN, 1, double.NaN, double.NaN], slopes);
        Assert.Equal([4, 0, 3, 0, 0], intercepts!);
    }

    [Fact]
    public void HoldsItsOwnCopy()
    {
        double[] slopes = [1, 2, 3, 4, 5];
        var scores = ExternalScores.FromIndices(slopes);
        slopes[0] = scores.Resolve(s_features).Slopes[0] = 9;

        Assert.Equal([1, 2, 3, 4, 5], scores.Slopes);
    }

    [Fact]
    public void EachMistakeIsNamed()
    {
        static void Refused(string cause, Func<object> call) => Assert.Contains(cause, Assert.Throws<ArgumentException>(call).Message);

        Refused("'A', which is not a feature", () => ExternalScores.FromNames(["A"], [1]).Resolve(s_features));
        Refused("several features", () => ExternalScores.FromNames(["twice"], [1]).Resolve(s_features));
        Refused("has 5 features", () => ExternalScores.FromIndices([1, 2]).Resolve(s_features));
        Refused("'a' has more than one", () => ExternalScores.FromNames(["a", "a"], [1, 2]));
        Refused("name is empty", () => ExternalScores.FromNames([""], [1]));
        Refused("2 slopes for 1", () => ExternalScores.FromNames(["a"], [1, 2]));
        Refused("1 intercepts for 2", () => ExternalScores.FromIndices([1, 2], [1]));
        Refused("slopes[1] is NaN", () => ExternalScores.FromIndices([1, double.NaN]));
        Refused("no slopes", () => ExternalScores.FromIndices([]));
    }
}
