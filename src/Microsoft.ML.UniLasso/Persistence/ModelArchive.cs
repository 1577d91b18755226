using System.IO.Compression;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>One of ML.NET's saved components.</summary>
/// <param name="Signature">The eight characters that name its format.</param>
/// <param name="Loader">The name under which its assembly registers its loader.</param>
/// <param name="Assembly">That assembly.</param>
/// <param name="Version">The version of the format that we write.</param>
/// <param name="ReadableBy">The oldest version that can read it.</param>
internal sealed record ComponentKind(string Signature, string Loader, Assembly Assembly, uint Version, uint ReadableBy);

/// <summary>A component's fields, the strings that they refer to by position, and its parts by folder name.</summary>
internal sealed record Component(ComponentKind Kind, Action<BinaryWriter> WriteBody)
{
    public string[] Strings { get; init; } = [];

    public (string Folder, Component Part)[] Parts { get; init; } = [];
}

/// <summary>
/// ML.NET's model.zip. Its model classes have no public constructors, so we write the file and let ML.NET load it.
/// </summary>
internal static class ModelArchive
{
    public const int HeaderSize = 256;
    public const string TrainSchemaPath = Root + "/TrainSchema";
    public const string TransformerKeyPath = Root + "/" + KeyFile;
    public const string PredictorKeyPath = Root + "/Model/" + KeyFile;

    private const string Root = "TransformerChain";
    private const string KeyFile = "Model.key";
    private const uint HeaderVersion = 0x10002;
    private const int LoaderSize = 24;

    public static ITransformer Load(MLContext ml, Component transformer, ReadOnlySpan<byte> trainSchema)
    {
        const int RoomForComponents = 4096;
        using var stream = new MemoryStream(trainSchema.Length + RoomForComponents);
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true))
        {
            Add(archive, Root, transformer);
            Add(archive, TrainSchemaPath, trainSchema);
        }

        stream.Position = 0;

        // A first load fills the context's component catalog, which other loads would read without its lock.
        lock (ml)
            return ml.Model.Load(stream, out _);
    }

    public static byte[] Read(ZipArchive archive, string path)
    {
        // ML.NET writes the platform's own separator.
        ZipArchiveEntry entry = archive.Entries.Single(candidate => candidate.FullName.Replace('\\', '/') == path);
        byte[] bytes = new byte[entry.Length];
        using Stream stream = entry.Open();
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static void Add(ZipArchive archive, string folder, Component component)
    {
        Add(archive, $"{folder}/{KeyFile}", Serialize(component));
        foreach ((string name, Component part) in component.Parts)
            Add(archive, $"{folder}/{name}", part);
    }

    private static void Add(ZipArchive archive, string path, ReadOnlySpan<byte> bytes)
    {
        using Stream entry = archive.CreateEntry(path, CompressionLevel.NoCompression).Open();
        entry.Write(bytes);
    }

    /// <summary>
    /// A header, the body, where each string ends, the strings, the assembly's name and a closing signature.
    /// </summary>
    private static byte[] Serialize(Component component)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        stream.Position = HeaderSize;
        component.WriteBody(writer);

        long table = stream.Position, stringEnd = 0;
        foreach (string text in component.Strings)
        {
            stringEnd += text.Length * sizeof(char);
            writer.Write(stringEnd);
        }

        long characters = stream.Position;
        writer.Write(MemoryMarshal.AsBytes(string.Concat(component.Strings).AsSpan()));
        long assembly = stream.Position;
        writer.Write(Encoding.Unicode.GetBytes(component.Kind.Assembly.FullName!));
        long tail = stream.Position;
        writer.Write("LEDOM\0LM"u8);

        bool hasStrings = component.Strings.Length > 0;
        stream.Position = 0;
        writer.Write("ML\0MODEL"u8);
        writer.Write(HeaderVersion);
        writer.Write(HeaderVersion);
        WriteRange(writer, HeaderSize, table);
        WriteRange(writer, hasStrings ? table : 0, hasStrings ? characters : 0);
        WriteRange(writer, hasStrings ? characters : 0, hasStrings ? assembly : 0);
        writer.Write(Encoding.ASCII.GetBytes(component.Kind.Signature.Replace(' ', '\0')));
        writer.Write(component.Kind.Version);
        writer.Write(component.Kind.ReadableBy);
        // The second half is for an alternative loader.
        writer.Write(Encoding.ASCII.GetBytes(component.Kind.Loader.PadRight(2 * LoaderSize, '\0')));
        writer.Write(tail);
        writer.Write(stream.Length);
        WriteRange(writer, assembly, tail);
        return stream.ToArray();
    }

    private static void WriteRange(BinaryWriter writer, long start, long end)
    {
        writer.Write(start);
        writer.Write(end - start);
    }
}
