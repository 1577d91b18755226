using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Plink;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>The kinds of model. Saved models hold these names.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<TaskKind>))]
internal enum TaskKind
{
    Regression,
    Poisson,
    Binary,
    Multiclass,
    Survival,
}

/// <summary>
/// What the tool knows of a model beyond its steps. It is saved as JSON in an annotation of the input schema, which
/// ML.NET keeps when it saves the model again. Properties may be added; any other change needs a new version.
/// </summary>
internal sealed record Manifest
{
    private const string AnnotationKind = "UniLassoTool";
    private const int CurrentVersion = 2;

    public int Version { get; set; } = CurrentVersion;

    public TaskKind Task { get; set; }

    public string? Label { get; set; }

    public string? Time { get; set; }

    public string? Event { get; set; }

    /// <summary>
    /// The classes in the order of the scores. In binary and survival models, the negative and then the positive value.
    /// </summary>
    public string[] Classes { get; set; } = [];

    [JsonIgnore]
    public string? Positive => Task is TaskKind.Binary or TaskKind.Survival ? Classes.LastOrDefault() : null;

    public long? Rows { get; set; }

    public long? SkippedRows { get; set; }

    /// <summary>The words that --missing named.</summary>
    public string[] Missing { get; set; } = [];

    /// <summary>False if the training file had no header, so that its columns are known by position.</summary>
    public bool? HasHeader { get; set; }

    /// <summary>The training file's columns, in its order. Version 1 has none.</summary>
    public ColumnDecision[] Columns { get; set; } = [];

    /// <summary>What reading the training file warned of.</summary>
    public string[] Warnings { get; set; } = [];

    /// <summary>The leaderboard's name for a model that came from a comparison.</summary>
    public string? Candidate { get; set; }

    /// <summary>Null unless the model was fitted to PLINK files.</summary>
    public PlinkManifest? Plink { get; set; }

    /// <summary>The name of the negative class, where that is every value but one.</summary>
    public static string AllBut(string positive) => $"not {positive}";

    /// <summary>The manifest of a model that the tool saved; null for any other.</summary>
    public static Manifest? Find(DataViewSchema inputSchema, string path)
    {
        if (inputSchema.Count == 0 || inputSchema[0].Annotations.Schema.GetColumnOrNull(AnnotationKind) is null)
            return null;
        ReadOnlyMemory<char> text = default;
        inputSchema[0].Annotations.GetValue(AnnotationKind, ref text);
        using var json = JsonDocument.Parse(text);
        return json.RootElement.GetProperty("version").GetInt32() > CurrentVersion
            ? throw new ToolException($"{path} was saved by a newer version of this tool. "
                + "Update it: dotnet tool update --global UniLasso.ML.Cli")
            : json.Deserialize(ManifestJson.Default.Manifest);
    }

    public void AddTo(DataViewSchema.Annotations.Builder annotations) =>
        annotations.AddPrimitiveValue(
            AnnotationKind,
            TextDataViewType.Instance,
            JsonSerializer.Serialize(this, ManifestJson.Default.Manifest).AsMemory());
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault)]
[JsonSerializable(typeof(Manifest))]
internal sealed partial class ManifestJson : JsonSerializerContext;
