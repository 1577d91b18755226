using System.Numerics;
using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>The envelope of a saved report: signature, version, the body's length and its checksum. See docs/model-format.md.</summary>
internal static class ReportFormat
{
    public const int Version = 1;
    public const int VersionPosition = 4;
    public const int LengthPosition = 8;
    public const int ChecksumPosition = 12;
    public const int HeaderSize = 16;

    public static ReadOnlySpan<byte> Signature => "ULRP"u8;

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
