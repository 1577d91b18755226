using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Comparison.Tasks;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Persistence;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>The features that one fold's model uses. They go by name, because each fold's featurizer has slots of its own.</summary>
/// <param name="Names">The features.</param>
/// <param name="SignFlips">How many oppose their univariate slope, in any class; null if the model shows no coefficients.</param>
internal sealed record FeatureUsage(HashSet<string> Names, int? SignFlips)
{
    /// <summary>Looks at a model and the rows that it was fitted on; null if it cannot be told what the model uses.</summary>
    public static FeatureUsage? Of(ITransformer model, IDataView training, ComparisonTask task, CancellationToken cancellation)
    {
        var column = training.Schema[task.Options.FeatureColumnName];
        var names = SlotNames.Of(column);

        // A pipeline may make other features for its trainer, and then the coefficients are not those of these.
        if (model.TryGetUniLassoReports(out var reports) && AreSame(reports[0].Features.Names, names))
        {
            return Create(
                names,
                reports.SelectMany(report => report.Coefficients).Select(coefficient => coefficient.Index),
                reports.SelectMany(report => report.SignFlips).DistinctBy(coefficient => coefficient.Index).Count());
        }

        var steps = Chains.Flatten(model);
        if (steps.OfType<ISingleFeaturePredictionTransformer<object>>().Where(step => step.Model is not ICalibrator).ToArray() is [var predictor]
            && ReadWeights(predictor.Model) is { } weights)
        {
            var input = new TransformerChain<ITransformer>(steps[..Array.IndexOf(steps, predictor)]).Transform(training);
            if (AreSame(SlotNames.Of(input.Schema[predictor.FeatureColumnName]), names))
            {
                var slots = Enumerable.Range(0, names.Count).Where(slot => weights.Any(ofClass => ofClass[slot] != 0)).ToArray();
                int[][]? signs = task.UnivariateSigns(training, weights.Length);
                return Create(names, slots, signs is null ? null : slots.Count(slot => weights.Where((ofClass, k) => ofClass[slot] * signs[k][slot] < 0).Any()));
            }
        }

        return FeatureProbe.FindUsedSlots(model, training, column, cancellation) is { } used ? Create(names, used, null) : null;
    }

    /// <summary>The Jaccard index. Two empty sets agree.</summary>
    public double Overlap(FeatureUsage other)
    {
        int shared = Names.Count(other.Names.Contains), either = Names.Count + other.Names.Count - shared;
        return either == 0 ? 1 : (double)shared / either;
    }

    private static FeatureUsage Create(FeatureNames names, IEnumerable<int> slots, int? signFlips)
    {
        // Slots that share a name must still count apart.
        var taken = new HashSet<string>();
        string[] distinct = new string[names.Count];
        for (int slot = 0; slot < distinct.Length; slot++)
            distinct[slot] = taken.Add(names[slot]) ? names[slot] : Invariant($"{names[slot]}[{slot}]");
        return new FeatureUsage(slots.Select(slot => distinct[slot]).ToHashSet(), signFlips);
    }

    private static bool AreSame(FeatureNames first, FeatureNames second) =>
        first.Count == second.Count && Enumerable.Range(0, first.Count).All(slot => first[slot] == second[slot]);

    /// <summary>The weights of a linear model, for each of its scores; null for any other model.</summary>
    private static float[][]? ReadWeights(object parameters)
    {
        switch (parameters)
        {
            case CalibratedModelParametersBase calibrated:
                return ReadWeights(calibrated.SubModel);
            case LinearModelParameters linear:
                return [[.. linear.Weights]];
            case LinearMulticlassModelParametersBase multiclass:
                VBuffer<float>[] weights = [];
                multiclass.GetWeights(ref weights, out int classes);
                return weights.Take(classes).Select(ofClass => ofClass.DenseValues().ToArray()).ToArray();
            default:
                return null;
        }
    }
}
