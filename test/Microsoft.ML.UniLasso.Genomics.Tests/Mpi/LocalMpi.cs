using System.Diagnostics;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>One of Debian's two MPIs, set to keep all ranks on this host and off its network.</summary>
/// <param name="Name">What Debian adds to the name of its mpiexec.</param>
/// <param name="Library">Its library's file.</param>
/// <param name="Flags">What its mpiexec needs.</param>
internal sealed record LocalMpi(string Name, string Library, string Flags)
{
    public static LocalMpi Mpich { get; } =
        new("mpich", "libmpich.so.12", "-launcher fork -hosts 127.0.0.1 -localhost 127.0.0.1 -iface lo");

    public static LocalMpi OpenMpi { get; } =
        new("openmpi", "libmpi.so.40", "--allow-run-as-root --oversubscribe --bind-to none --host localhost");

    /// <summary>The path of its mpiexec; null if it is not installed.</summary>
    public string? Launcher => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, $"mpiexec.{Name}"))
        .FirstOrDefault(File.Exists);

    /// <summary>Why a test is skipped; null if it can run.</summary>
    public string? Absence => Launcher is null ? $"mpiexec.{Name} is not on the PATH." : null;

    /// <summary>Whether messages go over TCP on the loopback interface, rather than through shared memory.</summary>
    public bool UsesTcp { get; init; }

    public static LocalMpi Named(string name) => name == Mpich.Name ? Mpich : OpenMpi;

    /// <summary>How to start a .NET program on some ranks.</summary>
    public ProcessStartInfo Start(int ranks, string assembly, params string[] arguments)
    {
        var start = new ProcessStartInfo(
            Launcher!, [.. Flags.Split(' '), "-n", $"{ranks}", "dotnet", assembly, .. arguments]);
        IDictionary<string, string?> variables = start.Environment;
        (variables["UCX_TLS"], variables["UCX_NET_DEVICES"]) = UsesTcp ? ("self,tcp", "lo") : ("self,sm", "all");
        variables["MPIR_CVAR_NOLOCAL"] = UsesTcp ? "1" : "0";
        (variables["OMPI_MCA_pml"], variables["OMPI_MCA_osc"]) = ("ob1", "sm");
        variables["OMPI_MCA_btl"] = UsesTcp ? "self,tcp" : "self,vader";
        (variables["OMPI_MCA_btl_tcp_if_include"], variables["OMPI_MCA_oob_tcp_if_include"]) = ("lo", "lo");
        (variables["OMPI_MCA_plm"], variables["OMPI_MCA_ess_singleton_isolated"]) = ("isolated", "1");

        // Otherwise hwloc looks for displays and graphics cards.
        variables["HWLOC_COMPONENTS"] = "-gl,-opencl";
        return start;
    }
}
