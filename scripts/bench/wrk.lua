-- Arguments: the status and a text that every response must have, then a file with one request a line: its method,
-- path, body and headers, parted by tabs.
local requests, expected_status, expected, turn = {}, nil, nil, 0
local threads = {}
wrong = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  expected_status, expected = tonumber(args[1]), args[2]
  for line in io.lines(args[3]) do
    local method, path, body, rest = line:match("^(.-)\t(.-)\t(.-)\t(.*)$")
    local headers = {}
    for name, value in rest:gmatch("([^\t]-): ([^\t]*)") do headers[name] = value end
    table.insert(requests, wrk.format(method, path, headers, body ~= "" and body or nil))
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end

local function holds_expected(headers, body)
  if body:find(expected, 1, true) then return true end
  for name, value in pairs(headers) do
    if (name .. ": " .. value):find(expected, 1, true) then return true end
  end
end

function response(status, headers, body)
  if status ~= expected_status or not holds_expected(headers, body) then wrong = wrong + 1 end
end

function done(summary)
  local errors = summary.errors
  local failed = threads[1]:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout
  io.write(string.format("RESULT %d %d %d\n", summary.requests, summary.duration, failed))
end
