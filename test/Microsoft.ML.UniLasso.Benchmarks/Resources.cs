using System.Diagnostics;
using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>Inputs on which time or memory could follow the slots or the threads, rather than the values.</summary>
internal static class Resources
{
    /// <param name="issues">The training file of the GitHub labeler in ML.NET's samples; null to skip its rows.</param>
    public static bool Print(string? issues)
    {
        Tables.Header("Input", "First fit", "Peak MB", "model.zip", "Reading its report");
        string[] generated = ["hashed", "sparse-rows", "dense-first-rows", "threads-2", "threads-16"];
        foreach (string name in issues is null ? generated : [.. generated, "labeler", "labeler-cross-validated"])
            Console.Write(Child.Run(new ProcessStartInfo(Environment.ProcessPath!, ["resource", name, issues ?? ""])));
        return true;
    }

    /// <summary>Prints one row. It must be the first fit of its process.</summary>
    public static bool Run(string name, string issues)
    {
        var ml = new MLContext(seed: 0);
        (IDataView data, IEstimator<ITransformer> trainer) = name switch
        {
            "hashed" => HashedTexts(ml),
            "sparse-rows" => SparseRows(ml, denseRows: 0),
            "dense-first-rows" => SparseRows(ml, denseRows: 10),
            "threads-2" => TallBinary(ml, threads: 2),
            "threads-16" => TallBinary(ml, threads: 16),
            _ => Labeler(ml, issues),
        };

        ITransformer? model = null;
        var memory = new PeakMemory();
        double seconds = TimedFit.Seconds(() => model = name == "labeler-cross-validated"
            ? ml.MulticlassClassification.CrossValidate(data, trainer, numberOfFolds: 6)[0].Model
            : trainer.Fit(data));
        double peak = memory.Megabytes();

        using var file = new MemoryStream();
        ml.Model.Save(model, data.Schema, file);
        ITransformer loaded = ml.Model.Load(file, out _);
        double reading = TimedFit.Seconds(() => loaded.GetUniLassoReports());
        Tables.Row(name, Tables.Time(seconds), $"{peak:F0}", $"{file.Length / 1e3:N0} KB", Tables.Time(reading));
        return true;
    }

    /// <summary>400 texts of eight words, from 300, hashed to 22 bits.</summary>
    private static (IDataView, IEstimator<ITransformer>) HashedTexts(MLContext ml)
    {
        var random = new Random(1);
        Text[] texts = [.. Enumerable.Range(0, 400).Select(row => new Text(
            row % 2 == 0, string.Join(' ', Enumerable.Range(0, 8).Select(k => k == 0 ? row % 2 : random.Next(300)))))];
        IEstimator<ITransformer> pipeline = ml.Transforms.Text
            .ProduceHashedWordBags("Features", nameof(Text.Words), numberOfBits: 22)
            .Append(ml.BinaryClassification.Trainers.UniLasso());
        return (ml.Data.LoadFromEnumerable(texts), pipeline);
    }

    /// <summary>100,000 × 3,000 at a density of 0.2%, but for some dense rows at the start.</summary>
    private static (IDataView, IEstimator<ITransformer>) SparseRows(MLContext ml, int denseRows)
    {
        var shape = new Workload("", UniLassoFamily.Gaussian, 100_000, 3_000);
        var random = new Random(1);
        Example Row(int row)
        {
            int count = row < denseRows ? shape.Features : 6, gap = shape.Features / count;
            int[] slots = [.. Enumerable.Range(0, count).Select(k => k * gap + random.Next(gap))];
            float[] values = Array.ConvertAll(slots, _ => 1 + random.NextSingle());
            float label = (slots[0] < 50 ? values[0] : 0) + random.NextSingle();
            return new Example { Features = new VBuffer<float>(shape.Features, count, values, slots), Y = label };
        }

        Example[] rows = [.. Enumerable.Range(0, shape.Rows).Select(Row)];
        return (Simulation.ToDataView(rows, shape), ml.Regression.Trainers.UniLasso(nameof(Example.Y)));
    }

    private static (IDataView, IEstimator<ITransformer>) TallBinary(MLContext ml, int threads)
    {
        var shape = new Workload("", UniLassoFamily.Binomial, 500_000, 32);
        var options = new UniLassoBinaryTrainer.Options { LabelColumnName = "Flag", NumberOfThreads = threads };
        IDataView data = Simulation.ToDataView(new Simulation(shape).Rows(), shape);
        return (data, ml.BinaryClassification.Trainers.UniLasso(options));
    }

    private static (IDataView, IEstimator<ITransformer>) Labeler(MLContext ml, string path)
    {
        string[] names = ["Id", "Area", "Title", "Description"];
        TextLoader.Column[] columns = [.. names.Select((name, k) => new TextLoader.Column(name, DataKind.String, k))];
        IEstimator<ITransformer> pipeline = ml.Transforms.Conversion.MapValueToKey("Label", "Area")
            .Append(ml.Transforms.Text.FeaturizeText("TitleWords", "Title"))
            .Append(ml.Transforms.Text.FeaturizeText("DescriptionWords", "Description"))
            .Append(ml.Transforms.Concatenate("Features", "TitleWords", "DescriptionWords"))
            .Append(ml.MulticlassClassification.Trainers.UniLasso());
        return (ml.Data.LoadFromTextFile(path, columns, hasHeader: true), pipeline);
    }

    private sealed record Text(bool Label, string Words);
}
