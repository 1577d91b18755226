using System.Reflection;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.UniLasso.Trainers;

/// <summary>
/// The seed, log, temporary folder and cancellation of the context behind a catalog. ML.NET has no public route to
/// them, so this is the one place that reflects on its internals. Whatever is not found has a harmless default.
/// </summary>
internal sealed class MLEnvironment
{
    private const int DefaultSeed = 42;

    private readonly IHostEnvironment? _host;
    private readonly Lazy<MLContext> _context;

    // A fit asks at every row, which is too often to reflect.
    private readonly Func<bool>? _isCanceled;

    private MLEnvironment(object catalog, MLContext? context)
    {
        _host = Read(catalog, "IInternalCatalog", "Environment") as IHostEnvironment;
        _context = new(() => context ?? CreateStandIn());
        _isCanceled = Find(_host, "ICancelable", "IsCanceled")?.GetMethod?.CreateDelegate<Func<bool>>(_host);
    }

    /// <summary>The context's seed, or a constant if it has none.</summary>
    public int Seed => Read(_host, "IHostEnvironmentInternal", "Seed") as int? ?? DefaultSeed;

    public string? TempFolder => Read(_host, "IHostEnvironmentInternal", "TempFilePath") as string;

    public bool IsCanceled => _isCanceled?.Invoke() == true;

    /// <summary>
    /// The user's context if it is known; otherwise one with its seed and temporary folder, whose warnings reach its
    /// log.
    /// </summary>
    public MLContext Context => _context.Value;

    public static MLEnvironment Of(MLContext context) => new(context.Model, context);

    public static MLEnvironment Of(ModelOperationsCatalog catalog) => new(catalog, null);

    public static MLEnvironment Of(TrainCatalogBase catalog) => new(catalog, null);

    public static MLEnvironment Of(TrainCatalogBase.CatalogInstantiatorBase catalog) => new(catalog, null);

    /// <summary>Sends a warning to <see cref="MLContext.Log"/>.</summary>
    public void Warn(string message)
    {
        using IChannel? channel = _host?.Start("UniLasso");
        channel?.Warning(MessageSensitivity.Unknown, message);
    }

    private MLContext CreateStandIn()
    {
        var context = new MLContext(Seed) { TempFilePath = TempFolder ?? Path.GetTempPath() };
        context.Log += (_, entry) =>
        {
            if (entry.Kind == ChannelMessageKind.Warning)
                Warn(entry.RawMessage);
        };
        return context;
    }

    private static object? Read(object? target, string contract, string property) =>
        Find(target, contract, property)?.GetValue(target);

    private static PropertyInfo? Find(object? target, string contract, string property) =>
        target?.GetType().GetInterface(contract)?.GetProperty(property, BindingFlags.Instance | BindingFlags.Public);
}
