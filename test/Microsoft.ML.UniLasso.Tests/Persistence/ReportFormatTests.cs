using System.Buffers.Binary;
using System.Collections;
using System.IO.Compression;
using System.Reflection;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Persistence;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class ReportFormatTests
{
    private static readonly UniLassoReport[][] s_examples =
        [[ExampleReports.CoxWithAccuracy()], ExampleReports.Classes(), [ExampleReports.StratifiedCox()]];

    private static byte[] Saved => [.. ReportWriter.Write([ExampleReports.Cox(5, 25)])];

    [Theory, InlineData(0), InlineData(1), InlineData(2)]
    public void EveryFieldComesBack(int example)
    {
        IReadOnlyList<UniLassoReport> read = SaveAndRead(s_examples[example]);

        Assert.Equal(ReportDump.Of(s_examples[example]), ReportDump.Of(read));
        Assert.Equal("dose\n\ud83d", read[0].FeatureNames[2]);
    }

    /// <summary>
    /// If this fails, give the new member a value in an example. The test above then shows whether it is saved.
    /// </summary>
    [Fact]
    public void TheExamplesHaveAValueInEveryPublicMember()
    {
        var hasValue = new Dictionary<string, bool>();
        static IEnumerable<PropertyInfo> Members(Type type) => type
            .GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(member => member.GetIndexParameters().Length == 0);
        void Visit(object? item)
        {
            if (item is IEnumerable list and not string)
                list.Cast<object>().ToList().ForEach(Visit);
            else if (item?.GetType() is { IsEnum: false } type && type.Assembly == typeof(UniLassoReport).Assembly)
            {
                foreach (PropertyInfo member in Members(type))
                {
                    object? value = member.GetValue(item);
                    bool isSet = value is ValueType
                        ? !value.Equals(Activator.CreateInstance(value.GetType()))
                        : value is IEnumerable items ? items.Cast<object>().Any() : value is not null;
                    string name = $"{type.Name}.{member.Name}";
                    hasValue[name] = isSet || hasValue.GetValueOrDefault(name);
                    Visit(value);
                }
            }
        }

        Visit(s_examples);

        // Only new rows are skipped, and their accuracy is never saved.
        Assert.Equal(["UniLassoAccuracy.SkippedRowCount"], hasValue.Keys.Where(name => !hasValue[name]));
    }

    [Fact]
    public void AccuracyIsShownForTheFittedPointAloneAndReturnsWithIt()
    {
        IReadOnlyList<UniLassoReport> moved = SaveAndRead(UniLassoReport.Select(ExampleReports.Classes(), [0, 1]));

        Assert.Null(moved[0].Accuracy);
        Assert.NotNull(moved[1].Accuracy);
        Assert.All(moved, report => Assert.Null(report.MulticlassAccuracy));
        Assert.Equal(ReportDump.Of(ExampleReports.Classes()), ReportDump.Of(UniLassoReport.Select(moved, [1, 1])));
    }

    [Fact]
    public void SlotsThatHoldNothingTakeNoRoom()
    {
        const int Slots = 1 << 22;
        SlotSet used = SlotSet.Of([0, 7, 8, Slots - 1]);
        var features = new FeatureTable(
            new FeatureNames("Features", Slots, null), new(Slots, used, [1, 2, 3, 4], 0),
            new(Slots, used, [5, 6, 7, 8], 9));
        var report = new UniLassoReport(features, [new(features, new LinearModel(0, [8], [1]))], 0)
        {
            LeftOutFeatures = used.Complement(Slots),
        };

        byte[] bytes = [.. ReportWriter.Write([report])];
        long before = GC.GetAllocatedBytesForCurrentThread();
        UniLassoReport read = ReportReader.Read(bytes, Slots)[0];

        Assert.Equal((3, 0, 4), (read.UnivariateSlopes[8], read.UnivariateSlopes[9], read.UnivariateSlopes[^1]));
        Assert.Equal([5, 9, 9, 9, 9, 9, 9, 6, 7, 9], read.UnivariateIntercepts.Take(10));
        Assert.Equal((Slots - 4, 9), (read.LeftOutFeatures.Count, read.LeftOutFeatures[6]));
        Assert.Equal("Features[9]", read.FeatureNames[9]);
        Assert.InRange(bytes.Length, 0, 400);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000);
    }

    [Fact]
    public void ManyClassesShareTheirDeviationsAndComeBackAsTheyWereFitted()
    {
        const int Slots = 12_000, Classes = 10;
        var random = new Random(1);
        double[] Numbers() => [.. Enumerable.Range(0, Slots).Select(_ => random.NextDouble())];
        double[] deviations = Numbers();
        double[][] slopes = [.. Enumerable.Range(0, Classes).Select(_ => Numbers())];
        var names = new FeatureNames("Features", Slots, null);
        UniLassoReport[] reports = [.. slopes
            .Select(ofClass => new FeatureTable(names, ofClass, Numbers()) { StandardDeviations = deviations })
            .Select(features => new UniLassoReport(features, [new(features, new LinearModel(0, [1], [0.1]))], 0))];

        ClassReports.Shrink(reports);
        byte[] bytes = [.. ReportWriter.Write(reports)];
        IReadOnlyList<UniLassoReport> read = ReportReader.Read(bytes, Slots);

        Assert.InRange(bytes.Length, 0, 8 * Slots * (Classes + 1) + 2000);
        Assert.Equal(reports[^1].UnivariateSlopes, read[^1].UnivariateSlopes);
        Close.All(slopes[^1], read[^1].UnivariateSlopes, relative: 6e-8);
        Assert.Equal(deviations, read[^1].FeatureStandardDeviations);
        Assert.Same(read[0].FeatureStandardDeviations, read[^1].FeatureStandardDeviations);
    }

    [Fact]
    public void ACompressedReportComesBackAndIsRefusedIfCut()
    {
        byte[] packed = [.. ReportCompression.Pack(ReportWriter.Write(s_examples[1]), largestPlainSize: 0)];
        byte[] cut = packed[..^20];
        ReportWriter.Seal(packed);
        ReportWriter.Seal(cut);

        Assert.InRange(packed.Length, 0, ReportWriter.Write(s_examples[1]).Count / 2);
        Assert.Equal(ReportDump.Of(s_examples[1]), ReportDump.Of(ReportReader.Read(packed, 3)));
        Assert.Contains("damaged", Assert.Throws<InvalidDataException>(() => ReportReader.Read(cut, 3)).Message);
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
            Assert.Contains("truncated", Assert.Throws<InvalidDataException>(() => ReportReader.Read(cut, 3)).Message);
            if (length < ReportFormat.HeaderSize)
                continue;
            ReportWriter.Seal(cut);
            Assert.Throws<InvalidDataException>(() => ReportReader.Read(cut, 3));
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
            Assert.Throws<InvalidDataException>(() => ReportReader.Read(damaged, 3));
        }
    }

    [Theory, InlineData(0), InlineData(1)]
    public void DamageBehindAValidChecksumIsRefusedOrGivesAUsableReport(int example)
    {
        const int Rounds = 4000, MostBytesAllocated = 100_000;
        int[] nastyCounts = [-1, 0, 1, 2, 3, 100, 1 << 20, 1 << 28, 1 << 29, int.MaxValue, int.MinValue];
        var random = new Random(1);
        byte[] whole = [.. ReportWriter.Write(s_examples[example])];
        int refused = 0;
        ReportReader.Read(whole, 3);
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
                if (report.Family == UniLassoFamily.Cox)
                    Assert.InRange(report.Select(point).GetSurvivalCurve(0).At(25), 0, 1);
            }
        }

        Assert.InRange(refused, Rounds / 10, Rounds * 9 / 10);
    }

    [Theory, InlineData(ReportFormat.VersionPosition, "newer"),
        InlineData(ReportFormat.LengthPosition + 1, "truncated"), InlineData(100, "damaged")]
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

        Assert.Throws<InvalidDataException>(
            LoadWith(ExampleReports.Transformer(ExampleReports.Linear(1, [], [])), other).GetUniLassoReport);
    }

    private static IReadOnlyList<UniLassoReport> SaveAndRead(UniLassoReport[] reports) =>
        ReportReader.Read([.. ReportWriter.Write(reports)], 3);

    private static UniLassoReport? TryRead(byte[] bytes)
    {
        try
        {
            return ReportReader.Read(bytes, 3)[0];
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
            using Stream entry = archive.Entries.Single(
                candidate => candidate.FullName.EndsWith("TrainSchema", StringComparison.Ordinal)).Open();
            entry.SetLength(0);
            entry.Write(
                TrainSchemaFile.Annotate(TrainSchemaFile.Write("Features", new(NumberDataViewType.Single, 3)), report));
        }

        stream.Position = 0;
        return TrainerCase.Ml.Model.Load(stream, out _);
    }
}
