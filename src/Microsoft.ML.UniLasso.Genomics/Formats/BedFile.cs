using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Genomics.Formats;

/// <summary>
/// A .bed file whose header and size have been checked. After the header, each variant has two bits for each sample,
/// lowest bits first, rounded up to a byte.
/// </summary>
internal sealed class BedFile
{
    public const int HeaderBytes = 3;

    /// <summary>The four codes. The first allele is that of the .bim file's fifth column.</summary>
    public const int TwoCopies = 0b00, Missing = 0b01, OneCopy = 0b10, NoCopies = 0b11;

    private const int VariantMajor = 1, SampleMajor = 0;

    private readonly string _fullPath;
    private readonly DateTime _written;

    public BedFile(string prefix, int sampleCount, int variantCount)
    {
        Path = prefix + ".bed";
        _fullPath = System.IO.Path.GetFullPath(Path);
        BytesPerVariant = (sampleCount + 3) / 4;
        Length = HeaderBytes + (long)BytesPerVariant * variantCount;

        using FileStream file = File.OpenRead(Path);
        _written = File.GetLastWriteTimeUtc(file.SafeFileHandle);
        CheckHeader(file, prefix);
        if (file.Length != Length)
            throw WrongSize(file.Length, prefix, sampleCount, variantCount);
        CheckPadding(file, prefix, sampleCount, variantCount);
    }

    public string Path { get; }

    public int BytesPerVariant { get; }

    public long Length { get; }

    public long OffsetOf(int variant) => HeaderBytes + (long)variant * BytesPerVariant;

    /// <summary>Opens the file again, provided that it is still the one that was loaded.</summary>
    public FileStream Open()
    {
        FileStream file = File.OpenRead(_fullPath);
        if (file.Length == Length && File.GetLastWriteTimeUtc(file.SafeFileHandle) == _written)
            return file;
        file.Dispose();
        throw new IOException($"'{Path}' has changed since it was loaded. Load it again.");
    }

    private void CheckHeader(FileStream file, string prefix)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        if (file.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false) < HeaderBytes)
            throw new InvalidDataException($"'{Path}' is truncated: it has no header. Copy or write it again.");
        if (header is not [0x6c, 0x1b, _])
        {
            throw new InvalidDataException(
                $"'{Path}' is not a PLINK .bed file: it does not begin with the bytes 6c 1b. "
                + "If it is compressed, unpack it; otherwise write it with plink2 --make-bed.");
        }

        if (header[2] == SampleMajor)
        {
            throw new InvalidDataException(
                $"'{Path}' is sample-major, but only variant-major files can be read. "
                + $"Convert it with: plink2 --bfile {prefix} --make-bed --out {prefix}-converted");
        }

        if (header[2] != VariantMajor)
        {
            throw new InvalidDataException(
                $"'{Path}' is in PLINK 2's .pgen format. Convert it with: plink2 --pgen {Path} --pvar {prefix}.bim "
                + $"--psam {prefix}.fam --make-bed --out {prefix}-converted");
        }
    }

    /// <summary>Up to three samples can go from the .fam file without changing the size that it implies.</summary>
    private void CheckPadding(FileStream file, string prefix, int sampleCount, int variantCount)
    {
        const int MostVariants = 64;
        var paddings = new HashSet<int>();
        Span<byte> last = stackalloc byte[1];
        for (int variant = 0; variant < Math.Min(variantCount, MostVariants) && sampleCount % 4 > 0; variant++)
        {
            RandomAccess.Read(file.SafeFileHandle, last, OffsetOf(variant + 1) - 1);
            paddings.Add(last[0] >> (2 * (sampleCount % 4)));
        }

        if (paddings.Count > 1)
        {
            throw new InvalidDataException(
                Invariant($"'{Path}' has more samples than the {sampleCount} of '{prefix}.fam', so the counts ")
                + "disagree. Restore the .fam file; to drop samples, use plink2 --keep.");
        }
    }

    private InvalidDataException WrongSize(long actual, string prefix, int sampleCount, int variantCount)
    {
        long body = actual - HeaderBytes;
        string cause = body % BytesPerVariant == 0
            ? Invariant($"It holds {body / BytesPerVariant} variants of that many samples, so the counts disagree")
                + (actual < Length ? ", or it is truncated." : ".")
            : body % variantCount == 0 ? "Its number of samples disagrees with the .fam file."
            : actual < Length ? "It is truncated, or belongs to other files."
            : "The counts disagree.";
        return new InvalidDataException(
            Invariant($"'{Path}' has {actual} bytes, but the {sampleCount} samples of '{prefix}.fam' and the ")
            + Invariant($"{variantCount} variants of '{prefix}.bim' need {Length}. {cause} ")
            + "Copy or write all three files again; to drop samples or variants, use plink2 --keep or --extract.");
    }
}
