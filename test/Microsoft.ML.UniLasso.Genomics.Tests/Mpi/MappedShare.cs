using System.Globalization;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Watches how much of any .bed files Linux says that this process has mapped.</summary>
internal sealed class MappedShare : IDisposable
{
    private readonly Timer _timer;
    private long _mostBytes;

    public MappedShare(int everyMilliseconds) => _timer = new Timer(_ => Look(), null, 0, everyMilliseconds);

    public long MostBytes => Interlocked.Read(ref _mostBytes);

    public void Dispose() => _timer.Dispose();

    private static long Length(string line)
    {
        long[] ends = Array.ConvertAll(
            line.Split(' ')[0].Split('-'),
            address => long.Parse(address, NumberStyles.HexNumber, CultureInfo.InvariantCulture));
        return ends[1] - ends[0];
    }

    private void Look()
    {
        long bytes = File.ReadLines("/proc/self/maps")
            .Where(line => line.EndsWith(".bed", StringComparison.Ordinal)).Distinct().Sum(Length);
        if (bytes > MostBytes)
            Interlocked.Exchange(ref _mostBytes, bytes);
    }
}
