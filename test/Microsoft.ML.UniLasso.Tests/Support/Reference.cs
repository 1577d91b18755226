using System.Globalization;
using System.Text.Json;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>A fit by another program, from test/reference, and the data that it was made on.</summary>
internal sealed class Reference
{
    public Reference(string name)
    {
        Json = JsonDocument.Parse(File.ReadAllText(Path.Combine(Repository.Root, "test", "reference", name + ".json"))).RootElement;
        string[] lines = File.ReadAllLines(Repository.Data(Text("data")));
        string[] header = lines[0].Split(',');
        string[][] cells = [.. lines.Skip(1).Select(line => line.Split(','))];
        int[] features = [.. Json.GetProperty("features").EnumerateArray().Select(feature => Array.IndexOf(header, feature.GetString()))];
        var family = Enum.Parse<UniLassoFamily>(Text("family"), ignoreCase: true);
        Data = new Dataset(family, [.. cells.Select(row => Array.ConvertAll(features, column => Parse(row[column])))], Column("label"))
        {
            Events = family == UniLassoFamily.Cox ? [.. Column("event").Select(flag => flag == 1)] : null,
        }.WithFolds(5);
        if (Json.GetProperty("weighted").GetBoolean())
            Data = Data.WithWeights();

        float[] Column(string role) => [.. cells.Select(row => Parse(row[Array.IndexOf(header, Text(role))]))];
        static float Parse(string cell) => float.Parse(cell, CultureInfo.InvariantCulture);
    }

    public JsonElement Json { get; }

    public Dataset Data { get; }

    public UniLassoMethod Method =>
        Text("method") == "polish" ? UniLassoMethod.UniLasso : Enum.Parse<UniLassoMethod>(Text("method"), ignoreCase: true);

    public static double[] Numbers(JsonElement parent, string name) => parent.GetProperty(name).Deserialize<double[]>()!;

    public static double[][] Table(JsonElement parent, string name) => parent.GetProperty(name).Deserialize<double[][]>()!;

    public double[] Numbers(string name) => Numbers(Json, name);

    public void Configure(UniLassoOptions options)
    {
        options.Lambdas = Numbers("lambdas");
        options.UnivariateIterations = 2;
        options.CrossValidation = CrossValidationScheme.SecondStage;
        options.LeaveOneOut = Json.GetProperty("leaveOneOut").GetBoolean();
        options.SignConstraint = Json.GetProperty("signConstraint").GetBoolean();
    }

    /// <summary>The training scores at each λ of the file, or of a block in it.</summary>
    public IEnumerable<double[]> Scores(JsonElement block) => Table(block, "coefficients").Zip(Numbers(block, "intercepts"),
        (coefficients, intercept) => Data.X.Select(row => intercept + row.Zip(coefficients, (x, c) => x * c).Sum()).ToArray());

    private string Text(string name) => Json.GetProperty(name).GetString()!;
}
