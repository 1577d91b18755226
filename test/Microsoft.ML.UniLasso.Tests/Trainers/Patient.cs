using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>A simulated row with raw columns, some of them missing, and a label for every task.</summary>
public sealed class Patient
{
    public static readonly string[] Stages = ["early", "middle", "late"];

    public float Dose { get; set; }

    [VectorType(4)]
    public float[] Labs { get; set; } = [];

    public string Ward { get; set; } = "";

    public float Response { get; set; }

    public float Visits { get; set; }

    public bool Relapsed { get; set; }

    public string Stage { get; set; } = "";

    public float Time { get; set; }

    public bool Event { get; set; }

    /// <summary>Every label follows the dose most, then the first lab and the ward.</summary>
    public static Patient[] Simulate(int count, int seed)
    {
        var random = new Random(seed);
        float Noise() => (float)(2 * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5));
        double Wait() => -Math.Log(1 - random.NextDouble());

        return [.. Enumerable.Range(0, count).Select(row =>
        {
            var patient = new Patient { Dose = Noise(), Labs = [Noise(), Noise(), Noise(), row % 10 == 0 ? float.NaN : Noise()], Ward = $"ward {row % 3}" };
            float signal = (1.5f * patient.Dose) - (0.6f * patient.Labs[0]) + (row % 3 == 0 ? 0.5f : 0);
            double failure = Wait() / Math.Exp(signal), censoring = 3 * Wait();
            patient.Response = signal + (Noise() / 2);
            patient.Visits = MathF.Round(MathF.Exp(1 + (signal / 2) + (Noise() / 8)));
            patient.Relapsed = signal + Noise() > 0;
            patient.Stage = Stages[(signal + (Noise() / 2)) switch { < -0.7f => 0, < 0.9f => 1, _ => 2 }];
            patient.Time = (float)Math.Min(failure, censoring) + 0.01f;
            patient.Event = failure < censoring;
            return patient;
        })];
    }

    public static IEstimator<ITransformer> Featurizer(MLContext ml) => ml.Transforms.Conversion.MapValueToKey("Class", nameof(Stage))
        .Append(ml.Transforms.Categorical.OneHotEncoding("Wards", nameof(Ward)))
        .Append(ml.Transforms.ReplaceMissingValues("Lab", nameof(Labs)))
        .Append(ml.Transforms.Concatenate("Features", nameof(Dose), "Lab", "Wards"));
}
