using System.Reflection;
using Xunit.Sdk;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>A case that runs under the MPI that it names first, and says that it is skipped without that.</summary>
internal sealed class OnMpiAttribute : DataAttribute
{
    private readonly object[] _arguments;

    public OnMpiAttribute(string mpi, params object[] arguments)
    {
        _arguments = [mpi, .. arguments];
        Skip = LocalMpi.Named(mpi).Absence;
    }

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [_arguments];
}
