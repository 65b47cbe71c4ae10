using System.Net.Sockets;
using System.Text;

namespace Hhc.Services.Tests.Faults;

/// <summary>An admission that intake has begun to work on, and whose body comes when the test says.</summary>
internal sealed class HeldRequest : IDisposable
{
    private readonly TcpClient connection = new();
    private StreamReader answers = StreamReader.Null;
    private byte[] body = [];

    /// <param name="api">Gives the address and the key.</param>
    /// <param name="district">Where the patient is admitted.</param>
    /// <param name="patient">The body.</param>
    /// <param name="bytes">The length to which it is filled with spaces.</param>
    public static async Task<HeldRequest> BeginAsync(
        ApiClient api, string district, Patient patient, int bytes = 100_000)
    {
        var address = new Uri(api.Http.BaseAddress!, $"{district}/patients/{patient.Id}");
        var held = new HeldRequest { body = Encoding.UTF8.GetBytes(ApiClient.JsonOf(patient).PadRight(bytes)) };
        await held.connection.ConnectAsync(address.Host, address.Port);
        held.answers = new StreamReader(held.connection.GetStream());

        // The server says "continue" when the route first reads the body.
        await held.connection.GetStream().WriteAsync(Encoding.ASCII.GetBytes(
            $"PUT {address.AbsolutePath} HTTP/1.1\r\nHost: {address.Authority}\r\nExpect: 100-continue\r\n"
            + $"Authorization: {api.Http.DefaultRequestHeaders.Authorization}\r\n"
            + $"Content-Length: {held.body.Length}\r\n\r\n"));
        Assert.Equal("HTTP/1.1 100 Continue", await held.NextLineAsync());
        await held.NextLineAsync();

        // Kestrel ends a request whose body comes slower than 240 bytes a second on average, so most goes now.
        await held.connection.GetStream().WriteAsync(held.body.AsMemory(..^1));
        return held;
    }

    /// <summary>Gives the answer's status line.</summary>
    public async Task<string?> FinishAsync()
    {
        await connection.GetStream().WriteAsync(body.AsMemory(^1..));
        return await NextLineAsync();
    }

    public void Dispose()
    {
        answers.Dispose();
        connection.Dispose();
    }

    private Task<string?> NextLineAsync() => answers.ReadLineAsync().WaitAsync(Eventually.Patience);
}
