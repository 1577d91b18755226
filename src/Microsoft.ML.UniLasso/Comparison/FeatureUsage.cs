using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Comparison.Tasks;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Persistence;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>
/// The features that one fold's model uses. They go by name: each fold's featurizer has its own slots.
/// </summary>
/// <param name="Names">
/// Each used slot's name, with the name that it counts under: its own, but the two indicators of a yes/no column share
/// one.
/// </param>
/// <param name="SignFlips">How many oppose their univariate slope, in any class; null without coefficients.</param>
internal sealed record FeatureUsage(Dictionary<string, string> Names, int? SignFlips)
{
    /// <summary>Looks at a model and the rows that it was fitted on; null if it cannot be told what it uses.</summary>
    public static FeatureUsage? Of(
        ITransformer model, IDataView training, ComparisonTask task, CancellationToken cancellation)
    {
        DataViewSchema.Column column = training.Schema[task.Options.FeatureColumnName];
        FeatureNames names = SlotNames.Of(column);
        FeatureUsage Create(IEnumerable<int> slots, int? signFlips) =>
            new(NameSlots(names, slots, IndicatorPairs.Find(training, column)), signFlips);

        // A pipeline may make other features for its trainer, and then the coefficients are not those of these.
        if (model.TryGetUniLassoReports(out var reports) && reports[0].FeatureNames.SequenceEqual(names))
        {
            return Create(
                reports.SelectMany(report => report.Coefficients).Select(coefficient => coefficient.Index),
                reports.SelectMany(report => report.SignFlips).DistinctBy(coefficient => coefficient.Index).Count());
        }

        if (LinearWeights(model, training, names) is not { } weights)
        {
            return FeatureProbe.FindUsedSlots(model, training, column, cancellation) is { } used
                ? Create(used, signFlips: null)
                : null;
        }

        int[] slots = [.. Enumerable.Range(0, names.Count).Where(slot => weights.Any(ofClass => ofClass[slot] != 0))];
        int[][]? signs = task.UnivariateSigns(training, weights.Length);
        bool IsFlipped(int slot) => weights.Where((ofClass, k) => ofClass[slot] * signs[k][slot] < 0).Any();
        return Create(slots, signs is null ? null : slots.Count(IsFlipped));
    }

    /// <summary>
    /// The share of the folds that use each feature. A yes/no column goes by its more used indicator.
    /// </summary>
    public static Dictionary<string, double> Frequencies(FeatureUsage[] folds) => folds
        .SelectMany((usage, fold) => usage.Names.Select(name => (Fold: fold, Slot: name.Key, Feature: name.Value)))
        .GroupBy(use => use.Feature)
        .Select(uses => (
            Name: uses.GroupBy(use => use.Slot).MaxBy(ofSlot => ofSlot.Count())!.Key,
            Share: (double)uses.DistinctBy(use => use.Fold).Count() / folds.Length))
        .GroupBy(feature => feature.Name)
        .ToDictionary(named => named.Key, named => Math.Min(1, named.Sum(feature => feature.Share)));

    /// <summary>The Jaccard index. Two empty sets agree.</summary>
    public double Overlap(FeatureUsage other)
    {
        int either = Names.Values.Union(other.Names.Values).Count();
        return either == 0 ? 1 : (double)Names.Values.Intersect(other.Names.Values).Count() / either;
    }

    private static Dictionary<string, string> NameSlots(FeatureNames names, IEnumerable<int> slots, List<int> pairs)
    {
        // Slots that share a name must still count apart.
        var taken = new HashSet<string>();
        string[] distinct = [.. names.Select((name, slot) => taken.Add(name) ? name : Invariant($"{name}[{slot}]"))];

        // Another fold's featurizer may have the two in the other order.
        string[] counted = [.. distinct];
        foreach (int first in pairs)
            counted.AsSpan(first, 2).Fill(distinct.Skip(first).Take(2).Max(StringComparer.Ordinal)!);
        return slots.Distinct().ToDictionary(slot => distinct[slot], slot => counted[slot]);
    }

    /// <summary>The weights of a pipeline's one linear model, if that takes these features; otherwise null.</summary>
    private static float[][]? LinearWeights(ITransformer model, IDataView training, FeatureNames names)
    {
        ITransformer[] steps = Chains.Flatten(model);
        var predictors = steps.OfType<ISingleFeaturePredictionTransformer<object>>();
        if (predictors.Where(step => step.Model is not ICalibrator).ToArray() is not [var predictor]
            || ReadWeights(predictor.Model) is not { } weights)
        {
            return null;
        }

        IDataView input =
            new TransformerChain<ITransformer>(steps[..Array.IndexOf(steps, predictor)]).Transform(training);
        return SlotNames.Of(input.Schema[predictor.FeatureColumnName]).SequenceEqual(names) ? weights : null;
    }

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
