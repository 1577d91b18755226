using System.Globalization;
using System.IO.Compression;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Cli.Plink;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>A model with all that the tool can tell about it, whether the tool or a program made it.</summary>
internal sealed class SavedModel
{
    public const string Score = "Score";
    public const string Probability = "Probability";
    public const string PredictedLabel = "PredictedLabel";
    public const string SurvivalProbability = "SurvivalProbability";

    private const string PredictedClass = "PredictedClass";

    public SavedModel(ITransformer transformer, DataViewSchema inputSchema, string name)
    {
        Transformer = transformer;
        InputSchema = inputSchema;
        OutputSchema = transformer.GetOutputSchema(inputSchema);
        Reports = transformer.TryGetUniLassoReports(out var reports) ? reports : [];
        if (Manifest.Find(inputSchema, name) is { } manifest)
        {
            Manifest = manifest;
            Inputs = manifest.Plink is null ? ToolInputs.Of(inputSchema, manifest) : new PlinkInputs(manifest);
            return;
        }

        Manifest = Describe(name);
        var mapper = transformer.GetRowToRowMapper(inputSchema);
        Inputs = new LibraryInputs(inputSchema, mapper.GetDependencies(OutputsOf(mapper.OutputSchema)));
    }

    public ITransformer Transformer { get; }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    public Manifest Manifest { get; }

    public IModelInputs Inputs { get; }

    /// <summary>One for each class, or just one; none if one of ML.NET's own trainers made the model.</summary>
    public IReadOnlyList<UniLassoReport> Reports { get; }

    /// <summary>Null without cross-validation, and for a model of release 1.0.</summary>
    public UniLassoAccuracy? HeldOutAccuracy =>
        Reports is [var first, ..] ? first.ClassName is null ? first.Accuracy : first.MulticlassAccuracy : null;

    /// <summary>
    /// The times of the survival probabilities, which the library writes into their slot names:
    /// SurvivalProbability(365).
    /// </summary>
    public double[] Horizons => [.. TextAnnotations.SlotNames(OutputSchema.GetColumnOrNull(SurvivalProbability))
        .Select(
            slot => double.Parse(slot.AsSpan()[(SurvivalProbability.Length + 1)..^1], CultureInfo.InvariantCulture))];

    /// <summary>The columns that predictions are made from.</summary>
    public static IEnumerable<DataViewSchema.Column> OutputsOf(DataViewSchema schema) =>
        schema.Where(
            column => !column.IsHidden && column.Name is Score or Probability or PredictedLabel or SurvivalProbability);

    /// <summary>Completes fitted steps with one that gives the class in the user's words.</summary>
    public static SavedModel Create(
        MLContext ml, IEnumerable<ITransformer> steps, IDataView data, ToolInputs inputs, Manifest manifest)
    {
        var chain = new TransformerChain<ITransformer>([.. steps]);
        IEstimator<ITransformer>? naming = manifest.Task switch
        {
            TaskKind.Binary => ml.Transforms.Conversion.MapValue(
                PredictedClass,
                new Dictionary<bool, string> { [false] = manifest.Classes[0], [true] = manifest.Classes[1] },
                PredictedLabel),
            TaskKind.Multiclass => ml.Transforms.Conversion.MapKeyToValue(PredictedClass, PredictedLabel),
            _ => null,
        };
        return new SavedModel(
            naming is null ? chain : chain.Append(naming.Fit(chain.Transform(data))),
            inputs.Schema(manifest),
            "The model");
    }

    /// <summary>Whether a file is an ML.NET model, rather than data.</summary>
    public static bool IsOne(string path)
    {
        // A pipe has no length, and must not be read from here.
        if (!File.Exists(path) || new FileInfo(AtomicFile.Resolve(path)) is not { Exists: true, Length: > 0 })
            return false;
        try
        {
            using var zip = new ZipArchive(TextFile.OpenShared(path));
            return OtherFormats.IsModel(zip);
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    public static SavedModel Load(MLContext ml, string path)
    {
        if (!File.Exists(path))
            throw new ToolException($"There is no model file {path}.");
        using var file = File.OpenRead(path);
        try
        {
            var transformer = ml.Model.Load(file, out var inputSchema);
            return inputSchema is null
                ? throw new ToolException(
                    $"{path} was saved without its input schema. Save it again, and pass the schema to Model.Save.")
                : new SavedModel(transformer, inputSchema, path);
        }
        catch (Exception error) when (error is not ToolException)
        {
            throw new ToolException(
                $"{path} is damaged, or is not a model that this tool can load: {error.GetBaseException().Message}"
                + (path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase) ? "" : " Name the model.zip first."));
        }
    }

    public void Save(MLContext ml, Stream stream) => ml.Model.Save(Transformer, InputSchema, stream);

    /// <summary>What a program's model tells of itself.</summary>
    private Manifest Describe(string name)
    {
        var score = OutputSchema.GetColumnOrNull(Score)
            ?? throw new ToolException($"{name} gives no '{Score}' column, so it has nothing to predict with.");
        var report = Reports.Count > 0 ? Reports[0] : null;
        var manifest = new Manifest { Rows = report?.RowCount, SkippedRows = report?.SkippedRowCount };
        if (score.Type is VectorDataViewType vector)
        {
            string[] classes = report is null
                ? TextAnnotations.SlotNames(score)
                : [.. Reports.Select(each => each.ClassName).OfType<string>()];
            return classes.Length == vector.Size
                ? manifest with { Task = TaskKind.Multiclass, Classes = classes }
                : throw new ToolException(
                    $"{name} gives several scores, but does not name their classes. Score it from a program.");
        }

        if (OutputSchema.GetColumnOrNull(PredictedLabel)?.Type is BooleanDataViewType)
            return manifest with { Task = TaskKind.Binary, Classes = ["false", "true"] };
        if (report?.Family == UniLassoFamily.Cox || OutputSchema.GetColumnOrNull(SurvivalProbability) is not null)
            return manifest with { Task = TaskKind.Survival };
        return report?.Family switch
        {
            UniLassoFamily.Binomial => throw new ToolException(
                $"{name} no longer gives '{PredictedLabel}' as true or false. Score it from a program."),
            UniLassoFamily.Poisson => manifest with { Task = TaskKind.Poisson },
            _ => manifest with { Task = TaskKind.Regression },
        };
    }
}
