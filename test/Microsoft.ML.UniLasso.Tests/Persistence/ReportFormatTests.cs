using System.Buffers.Binary;
using System.IO.Compression;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Persistence;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class ReportFormatTests
{
    private static byte[] Saved => [.. ReportWriter.Write([ExampleReports.Cox(5, 25)])];

    [Fact]
    public void EveryFieldComesBack()
    {
        IReadOnlyList<UniLassoReport> read = ReportReader.Read(Saved);

        Assert.Equal(ReportDump.Of([ExampleReports.Cox(5, 25)]), ReportDump.Of(read));
        Assert.Equal("dose\n\ud83d", read[0].FeatureNames[2]);
    }

    [Fact]
    public void TheChecksumIsCrc32C() => Assert.Equal(0xE3069283, ReportFormat.Checksum("123456789"u8));

    [Fact]
    public void EveryTruncationIsRefusedEvenWithAValidHeader()
    {
        byte[] whole = Saved;
        for (int length = 0; length < whole.Length; length++)
        {
            byte[] cut = whole[..length];
            Assert.Contains("truncated", Assert.Throws<InvalidDataException>(() => ReportReader.Read(cut)).Message);
            if (length < ReportFormat.HeaderSize)
                continue;
            ReportWriter.Seal(cut);
            Assert.Throws<InvalidDataException>(() => ReportReader.Read(cut));
        }
    }

    [Fact]
    public void AFlippedBitInAnyByteIsRefused()
    {
        byte[] whole = Saved;
        for (int position = 0; position < whole.Length; position++)
        {
            byte[] damaged = [.. whole];
            damaged[position] ^= (byte)(1 << (position % 8));
            Assert.Throws<InvalidDataException>(() => ReportReader.Read(damaged));
        }
    }

    [Fact]
    public void DamageBehindAValidChecksumIsRefusedOrGivesAUsableReport()
    {
        const int Rounds = 4000, MostBytesAllocated = 100_000;
        int[] nastyCounts = [-1, 0, 1, 2, 3, 100, 1 << 20, 1 << 28, 1 << 29, int.MaxValue, int.MinValue];
        var random = new Random(1);
        byte[] whole = Saved;
        int refused = 0;
        ReportReader.Read(whole);
        for (int round = 0; round < Rounds; round++)
        {
            byte[] bytes = [.. whole];
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                Span<byte> place = bytes.AsSpan(random.Next(ReportFormat.HeaderSize, bytes.Length - sizeof(int)));
                if (random.Next(2) == 0)
                    place[0] = (byte)random.Next(256);
                else
                    BinaryPrimitives.WriteInt32LittleEndian(place, nastyCounts[random.Next(nastyCounts.Length)]);
            }

            ReportWriter.Seal(bytes);
            long before = GC.GetAllocatedBytesForCurrentThread();
            UniLassoReport? report = TryRead(bytes);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MostBytesAllocated);
            refused += report is null ? 1 : 0;
            for (int point = 0; point < report?.Path.Count; point++)
            {
                Assert.NotEmpty(report.Select(point).ToString());
                Assert.InRange(report.Select(point).GetSurvivalCurve(0).At(25), 0, 1);
            }
        }

        Assert.InRange(refused, Rounds / 10, Rounds * 9 / 10);
    }

    [Theory, InlineData(ReportFormat.VersionPosition, "newer"), InlineData(ReportFormat.LengthPosition + 1, "truncated"), InlineData(100, "damaged")]
    public void AModelWithABadReportStillScoresAndSaysWhatIsWrong(int position, string cause)
    {
        UniLassoReport report = ExampleReports.Linear(1, [0], [2]);
        byte[] bytes = [.. ReportWriter.Write([report])];
        bytes[position]++;
        ITransformer model = LoadWith(ExampleReports.Transformer(report), bytes);

        Assert.Equal([7], Scoring.Values(model.Transform(ExampleReports.Rows([3, 0, 0])), "Score"));
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(model.GetUniLassoReport).Message);
        Assert.Throws<InvalidDataException>(() => model.TryGetUniLassoReports(out _));
    }

    [Fact]
    public void TheReportOfAnotherModelIsRefused()
    {
        byte[] other = [.. ReportWriter.Write(TrainerCase.Get("regression/unilasso").Model.GetUniLassoReports())];

        Assert.Throws<InvalidDataException>(LoadWith(ExampleReports.Transformer(ExampleReports.Linear(1, [], [])), other).GetUniLassoReport);
    }

    private static UniLassoReport? TryRead(byte[] bytes)
    {
        try
        {
            return ReportReader.Read(bytes)[0];
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>Saves the model, puts other bytes in place of its report, and loads it.</summary>
    private static ITransformer LoadWith(ITransformer model, byte[] report)
    {
        using var stream = new MemoryStream();
        TrainerCase.Ml.Model.Save(model, null, stream);
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Update, leaveOpen: true))
        {
            using Stream entry = archive.Entries.Single(candidate => candidate.FullName.EndsWith("TrainSchema", StringComparison.Ordinal)).Open();
            entry.SetLength(0);
            entry.Write(TrainSchemaFile.Annotate(TrainSchemaFile.Write("Features", new(NumberDataViewType.Single, 3)), report));
        }

        stream.Position = 0;
        return TrainerCase.Ml.Model.Load(stream, out _);
    }
}
