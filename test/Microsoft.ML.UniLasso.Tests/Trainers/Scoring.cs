using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Reads a model's output as plain numbers, row after row, from ML.NET, from ONNX Runtime and from the report.</summary>
internal static class Scoring
{
    public static double[] Values(IDataView data, string column) => data.Schema[column].Type switch
    {
        VectorDataViewType => [.. data.GetColumn<float[]>(column).SelectMany(row => row).Select(value => (double)value)],
        BooleanDataViewType => [.. data.GetColumn<bool>(column).Select(value => value ? 1.0 : 0)],
        KeyDataViewType => [.. data.GetColumn<uint>(column).Select(value => (double)value)],
        _ => [.. data.GetColumn<float>(column).Select(value => (double)value)],
    };

    public static ITransformer Reload(ITransformer model)
    {
        using var stream = new MemoryStream();
        TrainerCase.Ml.Model.Save(model, null, stream);
        stream.Position = 0;
        return TrainerCase.Ml.Model.Load(stream, out _);
    }

    /// <summary>Exports the model and scores all rows with ONNX Runtime.</summary>
    public static Dictionary<string, double[]> Onnx(ITransformer model, IDataView data, params string[] outputs)
    {
        using var stream = new MemoryStream();
        TrainerCase.Ml.Model.ConvertToOnnx(model, data, stream, outputs);
        using var options = new SessionOptions { IntraOpNumThreads = 1, LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_ERROR };
        using var session = new InferenceSession(stream.ToArray(), options);
        using var results = session.Run([.. session.InputNames.Select(name => Input(data, name))]);
        return outputs.ToDictionary(name => name, name => ((System.Collections.IEnumerable)results.Single(result => result.Name == name + ".output").Value)
            .Cast<object>().Select(value => Convert.ToDouble(value, CultureInfo.InvariantCulture)).ToArray());
    }

    /// <summary>What the reports say that the model's output is.</summary>
    public static double[] Expected(IReadOnlyList<UniLassoReport> reports, IDataView featurized, string column)
    {
        string[]? strata = reports[0].StrataColumnName is { } name ? [.. featurized.GetColumn<string>(name)] : null;
        return [.. featurized.GetColumn<float[]>("Features")
            .SelectMany((features, row) => Expected(reports, features, strata?[row], column))];
    }

    public static void AssertClose(double[] expected, double[] actual, double tolerance = 2e-5)
    {
        Assert.NotEmpty(expected);
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Assert.True(Math.Abs(pair.First - pair.Second) <= tolerance * (1 + Math.Abs(pair.First)), $"{pair}"));
    }

    private static IEnumerable<double> Expected(
        IReadOnlyList<UniLassoReport> reports, float[] features, string? stratum, string column)
    {
        double[] scores = [.. reports.Select(report => report.Intercept + report.Coefficients.Sum(c => c.Value * features[c.Index]))];
        double[] chances = [.. scores.Select(score => 1 / (1 + Math.Exp(-score)))];
        return (column, reports.Count > 1) switch
        {
            ("Score", true) => chances.Select(p => p / chances.Sum()),
            ("Score", _) => reports[0].Family == UniLassoFamily.Poisson ? scores.Select(Math.Exp) : scores,
            ("PredictedLabel", true) => [Array.IndexOf(scores, scores.Max()) + 1],
            ("PredictedLabel", _) => [scores[0] > 0 ? 1 : 0],
            ("Probability", _) => chances,
            _ when stratum is null => reports[0].Survival!.Horizons.Select(reports[0].GetSurvivalCurve(scores[0]).At),
            _ => reports[0].Survival!.Horizons.Select(reports[0].GetSurvivalCurve(scores[0], stratum).At),
        };
    }

    private static NamedOnnxValue Input(IDataView data, string name)
    {
        NamedOnnxValue Tensor<T>(IEnumerable<T> column, int width = 1)
        {
            T[] values = [.. column];
            return NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(values, [values.Length / width, width]));
        }

        return data.Schema[name].Type switch
        {
            VectorDataViewType vector => Tensor(data.GetColumn<float[]>(name).SelectMany(row => row), vector.Size),
            TextDataViewType => Tensor(data.GetColumn<string>(name)),
            BooleanDataViewType => Tensor(data.GetColumn<bool>(name)),
            KeyDataViewType => Tensor(data.GetColumn<uint>(name)),
            var type when type == NumberDataViewType.Double => Tensor(data.GetColumn<double>(name)),
            var type when type == NumberDataViewType.Int32 => Tensor(data.GetColumn<int>(name)),
            var type when type == NumberDataViewType.Int64 => Tensor(data.GetColumn<long>(name)),
            _ => Tensor(data.GetColumn<float>(name)),
        };
    }
}
