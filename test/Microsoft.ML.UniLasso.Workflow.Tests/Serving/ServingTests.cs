using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Reflection;
using System.Text;
using System.Text.Json.Nodes;
using Comparison;
using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Tests;

public class ServingTests(ServingTests.Server server) : IClassFixture<ServingTests.Server>
{
    private static readonly string Example = File.ReadAllText(Path.Combine(Repository.Root, "samples", "Serving", "car.json"));

    [Fact]
    public void TheSampleRunsWithoutUniLasso() =>
        Assert.DoesNotContain("UniLasso", File.ReadAllText(Path.ChangeExtension(Server.Program, "deps.json")), StringComparison.OrdinalIgnoreCase);

    [Fact]
    public async Task ConcurrentRequestsGetTheTrainersOwnScores()
    {
        Assert.True(server.Cars.DistinctBy(car => car.Score).Count() > 100);
        await Parallel.ForEachAsync(server.Cars.Concat(server.Cars), new ParallelOptions { MaxDegreeOfParallelism = 32 }, async (expected, cancellation) =>
        {
            using var response = await server.Client.PostAsJsonAsync("/predict", expected.Car, cancellation);
            var body = await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonObject>(cancellation);
            Assert.Equal(expected.Score, (float)body!["score"]!);
        });
    }

    [Theory]
    [InlineData("\"audi\"", "\"audi\"", HttpStatusCode.OK)]
    [InlineData("\"audi\"", "\"a make never seen\"", HttpStatusCode.OK)]
    [InlineData("}", "", HttpStatusCode.BadRequest)]
    [InlineData("\"audi\"", "null", HttpStatusCode.BadRequest)]
    [InlineData("\"engineSize\"", "\"engine_size\"", HttpStatusCode.BadRequest)]
    [InlineData("\"engineSize\": 109", "\"engineSize\": \"NaN\"", HttpStatusCode.BadRequest)]
    [InlineData("\"engineSize\": 109", "\"engineSize\": 3e38", HttpStatusCode.BadRequest)]
    public async Task AMalformedRequestGetsA400(string part, string replacement, HttpStatusCode expected)
    {
        Assert.Contains(part, Example);
        using var request = new StringContent(Example.Replace(part, replacement), Encoding.UTF8, "application/json");
        using var response = await server.Client.PostAsync("/predict", request);
        Assert.Equal(expected, response.StatusCode);
    }

    /// <summary>Trains a model and serves it on a free port of the loopback address.</summary>
    public sealed class Server : IAsyncLifetime, IDisposable
    {
        private readonly ScratchFolder _scratch = new();
        private Process? _process;

        public static string Program { get; } = Path.Combine(
            Repository.Root, typeof(Server).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "ServingSample").Value!);

        public HttpClient Client { get; } = new(new SocketsHttpHandler { UseProxy = false });

        /// <summary>The cars that have no empty cell, each with its score from the model before it was saved.</summary>
        public IReadOnlyList<(Dictionary<string, object> Car, float Score)> Cars { get; private set; } = [];

        public async Task InitializeAsync()
        {
            var ml = new MLContext(1);
            var data = CarData.Load(ml, Repository.Data("cars.csv"));
            var model = CarData.Featurizer(ml).Append(ml.Regression.Trainers.UniLasso("Price")).Fit(data);
            ml.Model.Save(model, data.Schema, _scratch.File("model.zip"));
            var complete = ml.Data.FilterRowsByMissingValues(
                data, [.. data.Schema.Where(column => column.Type is NumberDataViewType).Select(column => column.Name)]);
            var requests = complete.Preview(maxRows: 1000).RowView.Select(row => row.Values
                .Where(cell => cell.Key != "Price").ToDictionary(cell => cell.Key, cell => cell.Value is float ? cell.Value : cell.Value.ToString()!));
            Cars = [.. requests.Zip(model.Transform(complete).GetColumn<float>("Score"))];

            _process = Process.Start(new ProcessStartInfo("dotnet", [Program, "--model", _scratch.File("model.zip"), "--urls", "http://127.0.0.1:0"])
            {
                RedirectStandardOutput = true,
                WorkingDirectory = _scratch.Path,
            })!;
            using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
            while (Client.BaseAddress is null)
            {
                string line = await _process.StandardOutput.ReadLineAsync(patience.Token)
                    ?? throw new InvalidOperationException("The sample ended before it listened.");
                if (line.Split("Now listening on: ") is [_, var address])
                    Client.BaseAddress = new Uri(address);
            }

            // A full pipe would block the server.
            _ = _process.StandardOutput.ReadToEndAsync();
        }

        public Task DisposeAsync() => Task.CompletedTask;

        public void Dispose()
        {
            Client.Dispose();
            _process?.Kill();
            _process?.WaitForExit();
            _process?.Dispose();
            _scratch.Dispose();
        }
    }
}
