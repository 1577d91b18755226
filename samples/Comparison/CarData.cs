using CarPrices;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace Comparison;

/// <summary>Reads cars.csv, and turns a car into features.</summary>
internal static class CarData
{
    public static IDataView Load(MLContext ml, string path) =>
        ml.Data.LoadFromTextFile<Car>(path, new TextLoader.Options { Separators = [','], HasHeader = true, MissingRealsAsNaNs = true });

    /// <summary>One feature for each category, and each number with its mean in place of an empty cell.</summary>
    public static IEstimator<ITransformer> Featurizer(MLContext ml) =>
        ml.Transforms.Categorical.OneHotEncoding([.. Inputs<string>().Select(name => new InputOutputColumnPair(name))])
            .Append(ml.Transforms.ReplaceMissingValues(
                [.. Inputs<float>().Select(name => new InputOutputColumnPair(name))], MissingValueReplacingEstimator.ReplacementMode.Mean))
            .Append(ml.Transforms.Concatenate("Features", [.. Inputs<float>(), .. Inputs<string>()]));

    private static IEnumerable<string> Inputs<T>() =>
        typeof(Car).GetProperties().Where(property => property.PropertyType == typeof(T) && property.Name != nameof(Car.Price)).Select(property => property.Name);
}
