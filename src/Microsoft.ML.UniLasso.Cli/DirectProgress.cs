namespace Microsoft.ML.UniLasso.Cli;

/// <summary>
/// Reports on the caller's thread, where <see cref="Progress{T}"/> would report late and out of order.
/// </summary>
internal sealed class DirectProgress<T>(Action<T> report) : IProgress<T>
{
    public void Report(T value) => report(value);
}
