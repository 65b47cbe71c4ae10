using System.Net;
using Grpc.Core;
using Grpc.Net.Client;
using Hhc.Cli.Serve;
using Hhc.Contracts.Estimation;
using Hhc.Infra.Hosting;
using Hhc.Services.Tests.Data;
using Hhc.Services.Tests.Webhooks;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Hhc.Services.Tests.Access;

public sealed class SecrecyTests(Embedded host)
{
    [Fact]
    public async Task No_key_token_or_persons_detail_appears_in_the_fullest_log()
    {
        using var store = new Folder();
        await using LocalProvider provider = await LocalProvider.StartAsync();
        await using Receiver receiver = await Receiver.StartAsync();
        Dictionary<string, string> settings = new(provider.Settings)
        {
            ["HHC_WEBHOOK_NETWORKS"] = "127.0.0.1/32",
            ["HHC_STORE"] = store.Path,
            ["HHC_API_KEY"] = "SECRET-full",
            ["HHC_ESTIMATOR_KEY"] = "SECRET-estimator",
            ["Logging__LogLevel__Default"] = "Trace",
        };
        using Child server = Child.Of("Hhc.Cli", "hhc", ["serve", "--urls", "http://127.0.0.1:0"], settings);
        string address = await Cluster.AddressOf(server);
        using var api = new ApiClient(address, "SECRET-full");
        using var stranger = new ApiClient(address, "SECRET-wrong");
        using var browser = new ApiClient(address, null);
        string named = Credentials.KeyIn(await api.PutAsync("/v1/keys/ward", """{"access": "read"}"""));

        receiver.Answers(500);
        Answer hook = await api.PutAsync("/v1/webhooks/platform", $$"""{"url": "{{receiver.Url}}"}""");
        await api.PlanAfterAsync("north", api.DefineAsync("north", Street.TwoEnds()));
        await api.PlanAfterAsync("north", api.AdmitAsync("north", Zelda.Patient));
        await server.SaidAsync("The receiver answered 500.");
        using var person = new Browser(address);
        provider.Account = ["name=SECRET-name", "roles=admin"];
        (await person.OpenAsync("/login/provider")).Success();
        (await person.FetchAsync("DELETE", "/v1/districts/north/patients/w")).Success();
        await stranger.GetAsync("north?key=SECRET-query");
        (await browser.SignInAsync("SECRET-mistyped")).Dispose();
        (await browser.SignInAsync(named)).EnsureSuccessStatusCode();
        await server.SignalAsync("TERM");
        await server.ExitAsync();

        Assert.Contains("\"level\":\"trace\"", server.Printed);
        Assert.DoesNotContain("SECRET", server.Printed);
        Assert.DoesNotContain("eyJ", server.Printed); // Every JSON web token begins so.
        Assert.All(
            [named, (string)hook.Json["secret"]!, .. Zelda.Guarded.Cast<string>()],
            secret => Assert.DoesNotContain(secret, server.Printed));
    }

    [Fact]
    public async Task Key_put_in_an_address_is_not_carried_past_the_sign_in()
    {
        using var browser = new ApiClient(host.Address, null);

        string page = $"{await browser.GetAsync($"/districts/north/patient?id=p%201&key={Embedded.Key}")}";

        Assert.Contains("value=\"/districts/north/patient?id=p%201\"", page);
        Assert.DoesNotContain(Embedded.Key, page);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("Bearer ")]
    [InlineData($"Bearer {Embedded.Key}")]
    public async Task Estimator_answers_no_call_without_its_own_key(string? header)
    {
        using var channel = GrpcChannel.ForAddress(
            host.Get<EstimatorAddress>().Url,
            new GrpcChannelOptions { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        var client = new TravelEstimator.TravelEstimatorClient(channel);
        Metadata headers = header is null ? [] : [new Metadata.Entry("authorization", header)];
        using AsyncServerStreamingCall<ModelPiece> model = client.GetModel(new ModelRequest(), headers);

        RpcException[] refusals =
        [
            await Assert.ThrowsAsync<RpcException>(async () => await client.EstimateAsync(new(), headers)),
            await Assert.ThrowsAsync<RpcException>(() => model.ResponseStream.MoveNext()),
        ];

        Assert.All(refusals, refusal => Assert.Equal(StatusCode.Unauthenticated, refusal.StatusCode));
    }

    [Fact]
    public void Estimators_key_is_shared_only_by_processes_that_share_a_secret()
    {
        static EstimatorKey Key(params string[] settings) =>
            new(new Settings(new ConfigurationBuilder().AddCommandLine(settings).Build()));
        EstimatorKey derived = Key("--HHC_BUS=amqp://one:pass%21@127.0.0.1");

        Assert.True(derived.Matches(Key("--HHC_BUS=amqp://other:pass!@localhost").Header));
        Assert.False(derived.Matches(Key("--HHC_BUS=amqp://one:word@127.0.0.1").Header));
        Assert.False(Key().Matches(Key().Header));
        Assert.True(Key("--HHC_ESTIMATOR_KEY=given").Matches("Bearer given"));
        Assert.Throws<SettingException>(
            () => Key("--HHC_BUS=amqp://127.0.0.1", "--HHC_ESTIMATOR_URL=http://estimator"));
    }

    [Theory]
    [InlineData("intake")]
    [InlineData("estimator")]
    [InlineData("assigner")]
    [InlineData("router")]
    public async Task Service_is_set_to_listen_on_loopback_unless_told_otherwise(string name)
    {
        using var store = new Folder();

        // It is built and never started, so it opens no port.
        await using WebApplication app = ServiceHost.Build(
            [Server.All.Single(service => service.Name == name)],
            ["--urls=", "--HHC_ESTIMATOR_URL=", "--HHC_BUS=amqp://127.0.0.1:1", $"--HHC_STORE={store.Path}"]);

        IConfigurationSection http = Assert.Single(app.Configuration.GetSection("Kestrel:Endpoints").GetChildren());
        Assert.Equal("127.0.0.1", new Uri(http["Url"]!).Host);
        Assert.Equal("127.0.0.1", app.Services.GetRequiredService<EstimatorAddress>().Url.Host);
        Assert.All(host.App.Urls, url => Assert.True(IPAddress.IsLoopback(IPAddress.Parse(new Uri(url).Host))));
    }
}
