using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>
/// The envelope of a saved report: signature, version, the body's length and its checksum. See docs/model-format.md.
/// </summary>
internal static class ReportFormat
{
    public const int Version = 2;
    public const int VersionPosition = 4;
    public const int LengthPosition = 8;
    public const int ChecksumPosition = 12;
    public const int HeaderSize = 16;

    public static ReadOnlySpan<byte> Signature => "ULRP"u8;

    /// <summary>Checks the envelope, and gives the version of the body.</summary>
    public static int CheckHeader(ReadOnlySpan<byte> bytes)
    {
        Require(bytes.Length >= HeaderSize, "it is truncated");
        Require(bytes.StartsWith(Signature), "its signature is wrong");
        int version = BinaryPrimitives.ReadInt32LittleEndian(bytes[VersionPosition..]);
        if (version > Version)
        {
            throw new InvalidDataException(
                Invariant($"The uniLasso report in this model has format version {version}, which is newer than ")
                + Invariant($"this library's {Version}. Update the UniLasso.ML package. The model still scores."));
        }

        Require(version >= 1, "its version is not valid");
        ReadOnlySpan<byte> body = bytes[HeaderSize..];
        int length = BinaryPrimitives.ReadInt32LittleEndian(bytes[LengthPosition..]);
        Require(length == body.Length, length > body.Length ? "it is truncated" : "its length is wrong");
        uint checksum = BinaryPrimitives.ReadUInt32LittleEndian(bytes[ChecksumPosition..]);
        Require(checksum == Checksum(body), "its checksum is wrong");
        return version;
    }

    public static InvalidDataException Damaged(string cause) => new(
        $"The uniLasso report in this model is damaged: {cause}. "
        + "Restore the model file from a good copy, or train it again.");

    public static void Require(bool condition, string cause)
    {
        if (!condition)
            throw Damaged(cause);
    }

    /// <summary>CRC-32C.</summary>
    public static uint Checksum(ReadOnlySpan<byte> body)
    {
        uint crc = uint.MaxValue;
        ReadOnlySpan<ulong> words = MemoryMarshal.Cast<byte, ulong>(body);
        foreach (ulong word in words)
            crc = BitOperations.Crc32C(crc, word);
        foreach (byte value in body[(words.Length * sizeof(ulong))..])
            crc = BitOperations.Crc32C(crc, value);
        return ~crc;
    }
}
