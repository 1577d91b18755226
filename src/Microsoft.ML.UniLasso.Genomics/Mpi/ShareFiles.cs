using Microsoft.ML.UniLasso.Genomics.Formats;
using Microsoft.ML.UniLasso.Genomics.Packed;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>Tells another rank where its share lies. It opens and checks only the files that hold some of it.</summary>
internal static class ShareFiles
{
    public static void Write(GenotypeTable share, Message message)
    {
        int[] files = [.. share.Locations.Select(location => location.File).Distinct()];
        message.Add(share.SampleCount).Add(share.Files.Length).AddAll<int>(files);
        foreach (BedFile file in files.Select(index => share.Files[index]))
        {
            using FileStream stream = file.Open();
            message.AddAll<char>(stream.Name).Add(file.Length).Add(SecondWritten(stream));
        }

        message.AddAll<VariantLocation>(share.Locations);
    }

    public static GenotypeTable Read(MessageReader message)
    {
        int samples = message.Read<int>();
        var files = new BedFile[message.Read<int>()];
        foreach (int index in message.ReadAll<int>())
        {
            string path = new(message.ReadAll<char>());
            files[index] = Open(path, length: message.Read<long>(), secondWritten: message.Read<long>(), samples);
        }

        return new GenotypeTable(files, samples, message.ReadAll<VariantLocation>().ToArray());
    }

    private static BedFile Open(string path, long length, long secondWritten, int samples)
    {
        const string Remedy = "Keep the files on a file system that all nodes share, or copy them with their times.";
        if (!File.Exists(path))
            throw new FileNotFoundException($"There is no file '{path}'. {Remedy}", path);
        using FileStream stream = File.OpenRead(path);
        if (stream.Length != length || SecondWritten(stream) != secondWritten)
            throw new InvalidDataException($"'{path}' has another size or time than the file of rank 0. {Remedy}");
        int variants = (int)((length - BedFile.HeaderBytes) / ((samples + 3) / 4));
        return new BedFile(Path.ChangeExtension(path, null), samples, variants);
    }

    // Tools that copy a file with its time may drop the fraction of a second.
    private static long SecondWritten(FileStream file) =>
        File.GetLastWriteTimeUtc(file.SafeFileHandle).Ticks / TimeSpan.TicksPerSecond;
}
