using System.Buffers.Binary;
using System.IO.Compression;
using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>
/// A transformer's training schema: a file in ML.NET's binary data format, without rows. The report is an annotation of
/// its feature column, which ML.NET keeps through every save and load. We write it ourselves because ML.NET's saver
/// starts threads and compresses, which would take as long as a small fit.
/// </summary>
internal static class TrainSchemaFile
{
    public const string ReportAnnotation = "UniLassoReport";

    private const int HeaderSize = 256;
    private const int TailOffsetPosition = 32;
    private const ulong FormatVersion = 0x0001_0001_0001_0006;
    private const byte Uncompressed = 0;

    private static ReadOnlySpan<byte> Tail => "\0BVD\0LMC"u8;

    /// <summary>A schema with only the feature column.</summary>
    public static ArraySegment<byte> Write(string featureColumnName, VectorDataViewType featureType)
    {
        using var writer = new BinaryWriter(new MemoryStream());
        writer.Seek(HeaderSize, SeekOrigin.Begin);
        writer.Write(featureColumnName);
        WriteVectorCodec(writer, nameof(Single), featureType.Dimensions.AsSpan());
        writer.Write(Uncompressed);
        writer.Write7BitEncodedInt(0); // rows per block
        writer.Write(0L); // where the blocks are listed
        writer.Write(0L); // where the annotations are listed
        long tail = writer.BaseStream.Position;
        writer.Write(Tail);

        writer.Seek(0, SeekOrigin.Begin);
        writer.Write("CML\0DVB\0"u8);
        writer.Write(FormatVersion);
        writer.Write(FormatVersion);
        writer.Write((long)HeaderSize); // where the columns are listed
        writer.Write(tail);
        writer.Write(0L); // rows
        writer.Write(1); // columns
        return writer.Written();
    }

    /// <summary>
    /// A schema with a key column and then the feature column. Key values can be of any type, so ML.NET writes this
    /// one.
    /// </summary>
    public static ArraySegment<byte> Write(
        MLContext ml, DataViewSchema.Column classes, string featureColumnName, VectorDataViewType featureType)
    {
        var keyValues = new DataViewSchema.Annotations.Builder();
        keyValues.Add(classes.Annotations, kind => kind == "KeyValues");
        var schema = new DataViewSchema.Builder();
        schema.AddColumn(classes.Name, classes.Type, keyValues.ToAnnotations());
        schema.AddColumn(featureColumnName, featureType);

        using var saved = new MemoryStream();
        ml.Model.Save(null, schema.ToSchema(), saved);
        using var archive = new ZipArchive(saved, ZipArchiveMode.Read);
        return ModelArchive.Read(archive, "Schema");
    }

    /// <summary>The schema with the report on its last column, which has no annotations yet.</summary>
    public static ArraySegment<byte> Annotate(ReadOnlySpan<byte> schema, ReadOnlySpan<byte> report)
    {
        const int RoomForListing = 128;
        int block = (int)BinaryPrimitives.ReadInt64LittleEndian(schema[TailOffsetPosition..]);
        using var writer = new BinaryWriter(new MemoryStream(schema.Length + report.Length + RoomForListing));
        writer.Write(schema[..block]);
        writer.Write(1); // vectors
        writer.Write(report.Length);
        writer.Write(-1); // dense
        writer.Write(0); // indices
        writer.Write(report);

        long listing = writer.BaseStream.Position;
        writer.Write7BitEncodedInt(1);
        writer.Write(ReportAnnotation);
        WriteVectorCodec(writer, nameof(Byte), [report.Length]);
        writer.Write(Uncompressed);
        writer.Write((long)block);
        writer.Write7BitEncodedInt64(listing - block);
        long tail = writer.BaseStream.Position;
        writer.Write(Tail);

        // The last field of the last column says where its annotations are listed.
        writer.Seek(block - sizeof(long), SeekOrigin.Begin);
        writer.Write(listing);
        writer.Seek(TailOffsetPosition, SeekOrigin.Begin);
        writer.Write(tail);
        return writer.Written();
    }

    public static DataViewSchema Read(MLContext ml, byte[] file) =>
        ml.Data.LoadFromBinary(new BytesSource(file)).Schema;

    /// <summary>The bytes of the column's report; null if it has none.</summary>
    public static byte[]? ReportOf(DataViewSchema.Column features)
    {
        if (features.Annotations.Schema.GetColumnOrNull(ReportAnnotation) is not { } annotation)
            return null;
        VBuffer<byte> bytes = default;
        if (annotation.Type.RawType == typeof(VBuffer<byte>))
            features.Annotations.GetValue(ReportAnnotation, ref bytes);
        return bytes.GetValues().ToArray();
    }

    private static void WriteVectorCodec(BinaryWriter writer, string itemCodec, ReadOnlySpan<int> dimensions)
    {
        using var parameters = new BinaryWriter(new MemoryStream());
        parameters.Write(itemCodec);
        parameters.Write7BitEncodedInt(0); // the item codec has no parameters
        parameters.WriteArray(dimensions);

        writer.Write("VBuffer");
        writer.Write7BitEncodedInt(parameters.Written().Count);
        writer.Write(parameters.Written());
    }

    private sealed class BytesSource(byte[] bytes) : IMultiStreamSource
    {
        public int Count => 1;

        public string? GetPathOrNull(int index) => null;

        public Stream Open(int index) => new MemoryStream(bytes, writable: false);

        public TextReader OpenTextReader(int index) => new StreamReader(Open(index));
    }
}
