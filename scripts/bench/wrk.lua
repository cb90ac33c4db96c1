-- Arguments: a text that every response must contain, then a file with one request a line: method, path, header, body.
local requests, expected, turn = {}, nil, 0
local threads = {}
wrong = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  expected = args[1]
  for line in io.lines(args[2]) do
    local method, path, name, value, body = line:match("^(.-)\t(.-)\t(.-): (.-)\t(.*)$")
    table.insert(requests, wrk.format(method, path, { [name] = value }, body ~= "" and body or nil))
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end

function response(status, headers, body)
  if status > 201 or not body:find(expected, 1, true) then wrong = wrong + 1 end
end

function done(summary)
  local errors = summary.errors
  local failed = threads[1]:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout
  io.write(string.format("RESULT %d %d %d\n", summary.requests, summary.duration, failed))
end
